/** Turns the files of `base/` into a `Builtins` value, noting where each name is declared. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuiltinIndex, Builtins } from '../src/builtins/builtins';
import { Diagnostics, textOf } from '../src/diagnostics/diagnostic';
import { Atoms } from '../src/lexer/atoms';
import { Tok } from '../src/lexer/tokens';
import { keyedItems } from '../src/model/builtins';
import { defaultOptions, type Target } from '../src/options';
import { predefinitions } from '../src/preprocess/macros';
import { preprocess } from '../src/preprocess/preprocessor';
import { SourceFile, SourceMap } from '../src/source/source-map';
import { parseStatement } from '../src/syntax/parse-idl';
import { Parser } from '../src/syntax/parser-state';

export function indexBuiltins(dir: string): Builtins {
  const files: Record<string, string> = {};
  for (const name of readdirSync(dir).sort()) {
    if (!/\.(idl|h)$/.test(name)) continue;
    files[name] = readFileSync(join(dir, name), 'utf8').replaceAll('\r\n', '\n');
  }
  const { index, imports } = indexFor(files, 'x64');
  const win32 = Object.entries(indexFor(files, 'win32').index).filter(([key, at]) => String(at) !== String(index[key]));
  const closures: Record<string, string[]> = {};
  for (const name of imports.keys()) {
    const reached = new Set([name]);
    for (const file of reached) for (const next of imports.get(file) ?? []) reached.add(next);
    closures[name] = [...reached];
  }
  const lines = Object.keys(index)
    .sort()
    .map((key) => `"${key}":${JSON.stringify(index[key])}`);
  return { files, closures, index: `{\n${lines.join(',\n')}\n}`, win32Index: Object.fromEntries(win32), libraries: {} };
}

/** Covers the `.idl` files and the headers that they import. */
function indexFor(
  files: Record<string, string>,
  target: Target,
): { index: BuiltinIndex; imports: Map<string, string[]> } {
  const index: BuiltinIndex = {};
  const forwards: BuiltinIndex = {};
  const imports = new Map<string, string[]>();
  const names = new Set(Object.keys(files).filter((name) => name.endsWith('.idl')));
  for (const file of names) {
    const imported: string[] = [];
    imports.set(file, imported);
    eachStatement(file, files[file], target, (outline, start, end) => {
      for (const item of outline) if (item.kind === 'import') imported.push(item.path);
      const pack = outline.find((item) => item.kind === 'struct')?.pack;
      for (const [key, item] of keyedItems(outline)) {
        if (item.kind === 'forward') forwards[key] ??= [file, start, end];
        else if (Object.hasOwn(index, key)) throw new Error(`base/${file}: ${key} is also defined in ${index[key][0]}`);
        else index[key] = pack ? [file, start, end, pack] : [file, start, end];
      }
    });
    for (const name of imported) names.add(name);
  }
  return { index: { ...forwards, ...index }, imports };
}

/** Statements are later parsed alone, without the preprocessor, so directives may only stand between them. */
function eachStatement(
  file: string,
  text: string,
  target: Target,
  visit: (outline: Parser['outline'], start: number, end: number) => void,
): void {
  const atoms = new Atoms();
  const sources = new SourceMap();
  const diagnostics = new Diagnostics();
  const fileOf = (source: string): SourceFile => new SourceFile(file, new TextEncoder().encode(source));
  const include = (): never => {
    throw new Error(`base/${file}: an indexed file cannot #include`);
  };
  const predefined = fileOf(predefinitions({ ...defaultOptions, target }));
  const input = preprocess(fileOf(text), {
    atoms,
    sources,
    diagnostics,
    predefined,
    include,
  });
  const parser = new Parser(input, atoms, diagnostics, {
    file,
    origin: 'builtin',
    container: undefined,
    library: undefined,
  });
  const offset = (pos: number): number => sources.locate(pos)?.offset ?? 0;
  while (!parser.is(Tok.End)) {
    const start = parser.pos();
    parser.outline.length = 0;
    diagnostics.attempt(() => parseStatement(parser, []));
    const [fault] = diagnostics.all;
    if (fault) throw new Error(`base/${file}:${sources.locate(fault.pos)?.line}: ${textOf(fault)}`);
    visit(parser.outline, offset(start), offset(parser.tokens[parser.at - 1]) + 1);
  }
}
