/**
 * The ABI header and `_i.c`. The classic back ends write the frame and the classic declarations, and get the types of
 * each namespace as text in their place.
 */
import { emitHeader } from '../../../emit/header/header';
import { emitIid } from '../../../emit/iid';
import type { Program } from '../../../model/program';
import { stemOf } from '../../../source/paths';
import type { Statement } from '../../../syntax/tree';
import type { Model } from '../../model/model';
import { isStandIn } from '../../model/stand-ins';
import { isPlaceholder, type Placeholder } from '../../syntax/tree';
import { withoutDeprecationWarnings } from './availability';
import { AbiWriter } from './declarations';

const STANDARD_HEADERS = ['inspectable.h', 'asyncinfo.h', 'eventtoken.h'];
const CONTRACTS_HEADER = 'windowscontracts.h';
/** A macro of winbase.h without parameters, which no declaration of a method of that name survives. */
const HOSTILE_MACRO = 'GetCurrentTime';

/** With the prefix `ABI`, without it, or one of each. */
function writersOf(model: Model): AbiWriter[] {
  const mode = model.placeholders[0].isPrefixed ? 'always' : model.program.options.nsPrefix;
  return (mode === 'optional' ? [true, false] : [mode === 'always']).map(
    (isPrefixed) => new AbiWriter(model, isPrefixed),
  );
}

export function emitAbiHeader(model: Model): Uint8Array | undefined {
  const { program } = model;
  const writers = writersOf(model);
  if (program.diagnostics.errorCount > 0) return undefined;
  const statements: Statement[] = [];
  let run: Placeholder[] = [];
  for (const statement of [...program.main.statements, undefined]) {
    if (statement && isPlaceholder(statement)) run.push(statement);
    else {
      if (run.length > 0) statements.push({ ...run[0], text: framed(writers.map((it) => it.text(run))) });
      if (statement) statements.push(statement);
      run = [];
    }
  }
  return emitHeader({ ...program, main: { ...program.main, statements }, importedHeaders: includesOf(program) });
}

function framed([first, unprefixed]: readonly string[]): string {
  let text = unprefixed === undefined ? first : `#ifdef MIDL_NS_PREFIX\n${first}#else\n${unprefixed}#endif\n`;
  if (text.includes(HOSTILE_MACRO))
    text = `#pragma push_macro("${HOSTILE_MACRO}")\n#undef ${HOSTILE_MACRO}\n${text}#pragma pop_macro("${HOSTILE_MACRO}")\n`;
  return `#ifdef __cplusplus\nextern "C++" {\n#endif\n${withoutDeprecationWarnings(text)}#ifdef __cplusplus\n}\n#endif`;
}

/** An import that metadata stood in for has no header. The standard ones are in lower case, as MinGW has them. */
function includesOf({ files, importedHeaders }: Program): string[] {
  const covered = new Set([...STANDARD_HEADERS, ...files.filter(isStandIn).map((it) => `${stemOf(it.path)}.h`)]);
  return [
    ...STANDARD_HEADERS,
    ...importedHeaders
      .filter((it) => !covered.has(it.toLowerCase()))
      .map((it) => (it.toLowerCase() === CONTRACTS_HEADER ? CONTRACTS_HEADER : it)),
  ];
}

export function emitAbiIids(model: Model): string | undefined {
  const { program } = model;
  // An instance has one name, with or without the prefix.
  const interfaces = new Map(writersOf(model).flatMap((writer) => writer.interfaces().map((it) => [it.name, it])));
  return emitIid({ ...program, statements: [...program.statements, ...interfaces.values()] });
}
