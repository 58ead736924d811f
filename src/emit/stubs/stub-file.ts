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
import type { Ndr64Choice } from './protocols';

const TARGET_TESTS: Readonly<Record<Target, string>> = {
  win32: 'defined(_M_IX86) || defined(__i386__)',
  x64: 'defined(_M_AMD64) || defined(__x86_64__)',
  arm64: 'defined(_M_ARM64) || defined(__aarch64__)',
};

const QUIET_COMPILERS = `#if defined(__GNUC__) || defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds" /* tables that start after IUnknown's slots */
#pragma GCC diagnostic ignored "-Wcast-function-type"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers" /* reserved fields */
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

const enum MidlFlag {
  Always = 0x1,
  /** The interface's proxy or server info lists its transfer syntaxes. */
  HasSyntaxInfo = 0x02000000,
}

function libraryVersion(windows: number): string {
  if (windows >= Windows.Nt100) return '0xa0000';
  if (windows < Windows.Nt50) return '0x20000';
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
  readonly hasNdr64: boolean;
  /** The proxy or server info of an RPC interface that has NDR64. */
  readonly info?: string | undefined;
}

type RoutineTable = 'evaluators' | 'transmitters' | 'userMarshals' | 'ndr64UserMarshals';

export class StubFile {
  readonly c: CPrinter;
  readonly procedureFormat: string;
  readonly typeFormat: string;
  readonly stem: string;
  /** False for `/protocol ndr64`. */
  readonly hasNdr20: boolean;
  /** The names of those tables that the file has. */
  readonly routines: Readonly<Partial<Record<RoutineTable, string | undefined>>>;
  private readonly out = new TextBuilder();

  /** Writes all that comes before the interfaces. `includes` stands before the file's own header. */
  constructor(
    readonly program: Program,
    readonly encoding: Encoding,
    readonly ndr64: Ndr64Choice | undefined,
    contents: string,
    includes: string,
  ) {
    const { options } = program;
    this.c = new CPrinter(program, false);
    this.stem = tableStem(program);
    this.procedureFormat = `${this.stem}__MIDL_ProcFormatString.Format`;
    this.typeFormat = `${this.stem}__MIDL_TypeFormatString.Format`;
    this.add(`${banner(program, contents)}\n#if ${TARGET_TESTS[options.target]}\n\n${includes}`);
    this.add(`#include "${headerName(options, program.stem)}"\n\n${QUIET_COMPILERS}\n`);
    this.hasNdr20 = options.protocol !== 'ndr64';
    this.routines = { ...(this.hasNdr20 && this.writeNdr20()), ...(ndr64 && this.writeNdr64(ndr64)) };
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

  /** The table has a place for the routines of both sides, and names those of the procedures that this one serves. */
  notifications(served: readonly Procedure[]): string | undefined {
    const own = new Set(served.flatMap(({ notify }) => notify?.routine ?? []));
    if (own.size === 0) return undefined;
    const routines = this.encoding.tables.notifications.entries.map((it) =>
      own.has(it) ? `( NDR_NOTIFY_ROUTINE )${it}` : 0,
    );
    return this.table('NDR_NOTIFY_ROUTINE', '_NotifyRoutineTable', routines);
  }

  descriptor(name: string, parts: DescriptorParts): void {
    const { evaluators, transmitters, userMarshals, ndr64UserMarshals } = this.routines;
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
        this.hasNdr20 ? this.typeFormat : 0,
        `${Number(this.program.options.errorChecks.boundsCheck)} /* -error bounds_check flag */`,
        `${libraryVersion(((parts.hasNdr64 && this.ndr64) || this.encoding).windows)} /* Ndr library version */`,
        parts.defaultAllocator ?? 0,
        `${MIDL_VERSION} /* MIDL version */`,
        parts.statusOffsets ?? 0,
        userMarshals ?? ndr64UserMarshals ?? 0,
        parts.notifications ?? 0,
        `0x${(MidlFlag.Always | (parts.hasNdr64 ? MidlFlag.HasSyntaxInfo : 0)).toString(16)} /* MIDL flag */`,
        `0, ${parts.info ? `( void * )&${parts.info}` : 0}, 0`,
      ]),
    );
  }

  finish(): Uint8Array {
    this.add(`${RESTORE_COMPILERS}\n#endif /* ${TARGET_TESTS[this.program.options.target]} */\n`);
    return this.out.toBytes();
  }

  private writeNdr20(): StubFile['routines'] {
    this.add(formatStringTable(this.stem, 'Proc', this.encoding.procedureFormat));
    this.add(formatStringTable(this.stem, 'Type', this.encoding.typeFormat));
    return {
      evaluators: this.evaluators(),
      transmitters: this.transmitters(),
      userMarshals: this.userMarshals('UserMarshalRoutines', '', () => true),
    };
  }

  private writeNdr64({ text, userMarshals }: Ndr64Choice): StubFile['routines'] {
    this.add(text);
    return { ndr64UserMarshals: this.userMarshals('NDR64_UserMarshalRoutines', '64', (it) => userMarshals.has(it)) };
  }

  private evaluators(): string | undefined {
    const names = this.encoding.tables.evaluators.entries.map((evaluator, index) => {
      const name = `${evaluator.correlation.frame.name}ExprEval_${fourDigits(index)}`;
      this.add(evaluatorRoutine(name, evaluator));
      return name;
    });
    return this.table('EXPR_EVAL', 'ExprEvalRoutines', names);
  }

  private userMarshals(name: string, suffix: string, used: (type: WireTranslated) => boolean): string | undefined {
    const quadruples = this.encoding.tables.userMarshals.entries.map((type) => {
      if (!used(type)) return '{ 0, 0, 0, 0 }';
      const names = [
        `( USER_MARSHAL_SIZING_ROUTINE )${type.routines}_UserSize${suffix}`,
        `( USER_MARSHAL_MARSHALLING_ROUTINE )${type.routines}_UserMarshal${suffix}`,
        `( USER_MARSHAL_UNMARSHALLING_ROUTINE )${type.routines}_UserUnmarshal${suffix}`,
        `( USER_MARSHAL_FREEING_ROUTINE )${type.routines}_UserFree${suffix}`,
      ];
      return `    {\n        ${names.join(',\n        ')}\n        }`;
    });
    return this.table('USER_MARSHAL_ROUTINE_QUADRUPLE', name, quadruples);
  }

  private transmitters(): string | undefined {
    const quadruples = this.encoding.tables.transmitters.entries.map(
      (type, index) => `{ ${this.transmitRoutines(type, index).join(', ')} }`,
    );
    return this.table('XMIT_ROUTINE_QUINTUPLE', 'XmitAsRoutines', quadruples);
  }

  /** The library calls these with the stub message, and they call the application's routines. */
  private transmitRoutines({ how, routines }: WireTranslated, index: number): string[] {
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
      const name = `${routines}_${routine}_${fourDigits(index)}`;
      this.add(
        `static void __RPC_USER ${name}( PMIDL_STUB_MESSAGE pStubMsg )\n{\n    ${routines}_${routine}( ${args} );\n}\n\n`,
      );
      return name;
    });
  }
}
