/** Turns the files of `base/` into a `Builtins` value, noting where each name is declared. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuiltinIndex, Builtins } from '../src/builtins/builtins';
import { keyedItems } from '../src/builtins/symbols';
import { CompileError, Diagnostics } from '../src/diagnostics/diagnostic';
import { parseStatement } from '../src/syntax/parse-idl';
import { Parser } from '../src/syntax/parser-state';
import { scan } from '../src/syntax/scanner';
import { Atoms, Tok } from '../src/syntax/tokens';

export function indexBuiltins(dir: string): Builtins {
  const files: Record<string, string> = {};
  const imports: Record<string, string[]> = {};
  const index: BuiltinIndex = {};
  const forwards: BuiltinIndex = {};
  // The sources of the built-in type libraries are compiled, not imported.
  for (const name of readdirSync(dir)
    .sort()
    .filter((it) => /\.(idl|h)$/.test(it) && !it.startsWith('stdole'))) {
    files[name] = readFileSync(join(dir, name), 'utf8').replaceAll('\r\n', '\n');
    if (name.endsWith('.idl')) imports[name] = indexFile(name, files[name], index, forwards);
  }
  const closures: Record<string, string[]> = {};
  for (const name of Object.keys(imports)) {
    const reached = new Set([name]);
    for (const file of reached) for (const next of imports[file] ?? []) reached.add(next);
    closures[name] = [...reached];
  }
  return { files, closures, index: JSON.stringify({ ...forwards, ...index }) };
}

/** Returns what the file imports. */
function indexFile(file: string, text: string, index: BuiltinIndex, forwards: BuiltinIndex): string[] {
  const bytes = new TextEncoder().encode(text);
  const atoms = new Atoms();
  const diagnostics = new Diagnostics();
  const home = { file, origin: 'builtin', container: undefined, library: undefined } as const;
  const parser = new Parser({ tokens: scan(bytes, atoms), pragmas: [] }, atoms, diagnostics, home);
  const imports: string[] = [];
  const stop = (offset: number, problem: string): never => {
    throw new Error(`base/${file}:${text.slice(0, offset).split('\n').length}: ${problem}`);
  };
  while (!parser.is(Tok.End)) {
    const start = parser.pos();
    parser.outline.length = 0;
    try {
      parseStatement(parser, []);
    } catch (thrown) {
      if (!(thrown instanceof CompileError)) throw thrown;
      diagnostics.add(thrown.diagnostic);
    }
    if (diagnostics.all.length > 0) stop(diagnostics.all[0].pos, diagnostics.all[0].text);
    const end = parser.tokens[parser.at - 1] + 1;
    for (const item of parser.outline) if (item.kind === 'import') imports.push(item.path);
    for (const [key, item] of keyedItems(parser.outline)) {
      if (item.kind === 'forward') forwards[key] ??= [file, start, end];
      else if (Object.hasOwn(index, key)) stop(start, `${key} is also defined in ${index[key][0]}`);
      else index[key] = [file, start, end];
    }
  }
  return imports;
}
