/** What a proxy file and the client and server stubs have in common: the frame, the tables and the stub descriptor. */
import type { Program } from '../../model/program';
import type { WireTranslated } from '../../ndr/graph';
import type { Encoding } from '../../ndr/ndr20/encode';
import type { Procedure } from '../../ndr/procedures';
import type { Pickle } from '../../ndr/rpc';
import { Windows } from '../../ndr/types';
import type { Target } from '../../options';
import { headerName } from '../../outputs';
import { fourDigits, identifierOf } from '../../syntax/invented-names';
import { CPrinter } from '../c-types';
import { banner, TextBuilder } from '../text';
import { evaluatorRoutine } from './evaluators';
import { formatStringTable } from './format-strings';

const TARGET_TESTS: Readonly<Record<Target, string>> = {
  win32: 'defined(_M_IX86) || defined(__i386__)',
  x64: 'defined(_M_AMD64) || defined(__x86_64__)',
  arm64: 'defined(_M_ARM64) || defined(__aarch64__)',
};

const QUIET_COMPILERS = `#if defined(__GNUC__) || defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds" /* tables that start after IUnknown's slots */
#pragma GCC diagnostic ignored "-Wcast-function-type"
#pragma GCC diagnostic ignored "-Wstrict-aliasing"
#pragma GCC diagnostic ignored "-Wunused-const-variable"
#else
#pragma warning( push )
#pragma warning( disable: 4132 ) /* a const table that is defined later */
#pragma warning( disable: 4152 ) /* function to data pointer */
#pragma warning( disable: 4232 ) /* the address of an imported function */
#endif
`;

const RESTORE_COMPILERS = `#if defined(__GNUC__) || defined(__clang__)
#pragma GCC diagnostic pop
#else
#pragma warning( pop )
#endif
`;

/** The run-time library switches some behaviour on the compiler's version. These formats are those of MIDL 8.1.628. */
const MIDL_VERSION = '0x8010274';

function libraryVersion(windows: number): string {
  if (windows >= Windows.Nt100) return '0xa0000';
  return windows >= Windows.Nt60 ? '0x60001' : windows >= Windows.Nt51 ? '0x50004' : '0x50002';
}

/** The input's name as the start of C names. */
export function tableStem({ stem }: { readonly stem: string }): string {
  const name = identifierOf(stem);
  return /^\d/.test(name) ? `_${name}` : name;
}

export function initializer(declaration: string, entries: readonly (string | number)[]): string {
  return `${declaration} =\n    {\n    ${entries.join(',\n    ')}\n    };\n\n`;
}

/** The parts of a stub descriptor that depend on the side. */
export interface DescriptorParts {
  readonly interfaceInfo?: string;
  readonly allocate: string;
  readonly free: string;
  readonly implicitHandle?: string;
  readonly rundowns?: string | undefined;
  readonly bindingRoutines?: string | undefined;
  readonly defaultAllocator?: string | undefined;
  readonly statusOffsets?: string | undefined;
  readonly notifications?: string | undefined;
}

export class StubFile {
  readonly c: CPrinter;
  readonly procedureFormat: string;
  readonly typeFormat: string;
  readonly stem: string;
  private readonly out = new TextBuilder();
  private readonly routines: Readonly<Record<'evaluators' | 'transmitters' | 'userMarshals', string | undefined>>;

  /** Writes all that comes before the interfaces. `includes` stands before the file's own header. */
  constructor(
    readonly program: Program,
    readonly encoding: Encoding,
    contents: string,
    includes: string,
  ) {
    const { options } = program;
    this.c = new CPrinter(program);
    this.stem = tableStem(program);
    this.procedureFormat = `${this.stem}__MIDL_ProcFormatString.Format`;
    this.typeFormat = `${this.stem}__MIDL_TypeFormatString.Format`;
    this.add(`${banner(program, contents)}\n#if ${TARGET_TESTS[options.target]}\n\n${includes}`);
    this.add(`#include "${headerName(options, program.stem)}"\n\n${QUIET_COMPILERS}\n`);
    this.add(formatStringTable(this.stem, 'Proc', encoding.procedureFormat));
    this.add(formatStringTable(this.stem, 'Type', encoding.typeFormat));
    this.routines = {
      evaluators: this.evaluators(),
      transmitters: this.transmitters(),
      userMarshals: this.userMarshals(),
    };
  }

  add(text: string): void {
    this.out.add(text);
  }

  /** Writes a table unless it is empty, and gives its name if it did. */
  table(type: string, name: string, entries: readonly (string | number)[]): string | undefined {
    if (entries.length === 0) return undefined;
    this.add(initializer(`static const ${type} ${name}[]`, entries));
    return name;
  }

  offsetOf(unit: Procedure | Pickle): number {
    return this.encoding.offsets.get(unit) ?? 0;
  }

  notifications(): string | undefined {
    const routines = this.encoding.tables.notifications.entries.map((name) => `( NDR_NOTIFY_ROUTINE )${name}`);
    return this.table('NDR_NOTIFY_ROUTINE', '_NotifyRoutineTable', routines);
  }

  descriptor(name: string, parts: DescriptorParts): void {
    const { evaluators, transmitters, userMarshals } = this.routines;
    this.add(
      initializer(`static const MIDL_STUB_DESC ${name}`, [
        parts.interfaceInfo ?? 0,
        parts.allocate,
        parts.free,
        `{ ${parts.implicitHandle ?? 0} }`,
        parts.rundowns ?? 0,
        parts.bindingRoutines ?? 0,
        evaluators ?? 0,
        transmitters ?? 0,
        this.typeFormat,
        `${Number(this.program.options.errorChecks.boundsCheck)} /* -error bounds_check flag */`,
        `${libraryVersion(this.encoding.windows)} /* Ndr library version */`,
        parts.defaultAllocator ?? 0,
        `${MIDL_VERSION} /* MIDL version */`,
        parts.statusOffsets ?? 0,
        userMarshals ?? 0,
        parts.notifications ?? 0,
        '0x1 /* MIDL flag */',
        '0, 0, 0',
      ]),
    );
  }

  /** `routines` is missing for a COM object, which has its vtable. */
  serverInfo(
    name: string,
    descriptor: string,
    routines: string | undefined,
    offsets: string,
    thunks: string | undefined,
  ): void {
    const entries = [`&${descriptor}`, routines ?? 0, this.procedureFormat, offsets, thunks ?? 0, '0, 0, 0'];
    this.add(initializer(`static const MIDL_SERVER_INFO ${name}`, entries));
  }

  finish(): Uint8Array {
    this.add(`${RESTORE_COMPILERS}\n#endif /* ${TARGET_TESTS[this.program.options.target]} */\n`);
    return this.out.toBytes();
  }

  private evaluators(): string | undefined {
    const names = this.encoding.tables.evaluators.entries.map((evaluator, index) => {
      const name = `${evaluator.correlation.frame.name}ExprEval_${fourDigits(index)}`;
      this.add(evaluatorRoutine(name, evaluator));
      return name;
    });
    return this.table('EXPR_EVAL', 'ExprEvalRoutines', names);
  }

  private userMarshals(): string | undefined {
    const quadruples = this.encoding.tables.userMarshals.entries.map(({ routines }) => {
      const names = [
        `( USER_MARSHAL_SIZING_ROUTINE )${routines}_UserSize`,
        `( USER_MARSHAL_MARSHALLING_ROUTINE )${routines}_UserMarshal`,
        `( USER_MARSHAL_UNMARSHALLING_ROUTINE )${routines}_UserUnmarshal`,
        `( USER_MARSHAL_FREEING_ROUTINE )${routines}_UserFree`,
      ];
      return `    {\n        ${names.join(',\n        ')}\n        }`;
    });
    return this.table('USER_MARSHAL_ROUTINE_QUADRUPLE', 'UserMarshalRoutines', quadruples);
  }

  private transmitters(): string | undefined {
    const quadruples = this.encoding.tables.transmitters.entries.map(
      (type) => `{ ${this.transmitRoutines(type).join(', ')} }`,
    );
    return this.table('XMIT_ROUTINE_QUINTUPLE', 'XmitAsRoutines', quadruples);
  }

  /** The library calls these with the stub message, and they call the application's routines. */
  private transmitRoutines({ how, routines }: WireTranslated): string[] {
    const [to, from, freeWire, freePresented] =
      how === 'transmitAs'
        ? ['to_xmit', 'from_xmit', 'free_xmit', 'free_inst']
        : ['from_local', 'to_local', 'free_inst', 'free_local'];
    const presented = '( void * )pStubMsg->pPresentedType';
    const wire = '( void * )pStubMsg->pTransmitType';
    const calls = [
      [to, `${presented}, ( void * )&pStubMsg->pTransmitType`],
      [from, `${wire}, ${presented}`],
      [freeWire, wire],
      [freePresented, presented],
    ];
    return calls.map(([routine, args]) => {
      const name = `${routines}_${routine}_Helper`;
      this.add(
        `static void __RPC_USER ${name}( PMIDL_STUB_MESSAGE pStubMsg )\n{\n    ${routines}_${routine}( ${args} );\n}\n\n`,
      );
      return name;
    });
  }
}
