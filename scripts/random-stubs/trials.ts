/**
 * Tries attributes and their pairs, whether or not Wine could run them. Each must change the stubs or give a message,
 * and whatever compiles must build without a warning.
 */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtins } from '#builtins';
import { type Compilation, compileFile, contentOf } from '../../src/compile';
import { defaultOptions, type Options, type Target } from '../../src/options';
import { Session } from '../../src/session';
import type { Attribute } from './attributes';
import { type Declaration, randomAttributes, randomDeclaration, type Source, sourceOf } from './declarations';
import { Random } from './random';

export const OPTION_SETS: readonly Partial<Options>[] = [
  { protocol: 'all' },
  {},
  { ntVersion: 100, sal: true, useEpv: true, prefixes: { client: 'c_', server: 's_', switch: '' } },
  { protocol: 'ndr64', oldNames: true },
  { robust: false, pack: 2, rpcss: true },
];

const COMPILERS: Readonly<Record<Target, readonly string[]>> = {
  x64: ['x86_64-w64-mingw32-gcc'],
  win32: ['i686-w64-mingw32-gcc'],
  arm64: ['clang', '--target=aarch64-w64-mingw32', '-isystem', '/usr/share/mingw-w64/include'],
};
const STRICT = ['-Wall', '-Wextra', '-Werror', '-DWIN32_LEAN_AND_MEAN', '-c'];
/** Most declarators do not suit a given attribute, so a seed draws them until one does. */
const DRAWS = 40;

export interface Outcome {
  readonly accepted: number;
  readonly faults: readonly string[];
}

function compile(sources: readonly Source[], options: Partial<Options>): Compilation {
  const files: Record<string, string> = {
    'trial.idl': `import "unknwn.idl";\n${sources.map(({ idl }) => idl).join('')}`,
    'trial.acf': sources.map(({ acf }) => acf).join(''),
  };
  const host = {
    readFile: (path: string) => (Object.hasOwn(files, path) ? Buffer.from(files[path]) : undefined),
    readDirectory: () => Object.keys(files),
  };
  return compileFile(new Session(host, { ...defaultOptions, warningLevel: 4, ...options }, builtins), 'trial.idl');
}

/** All that a user could tell apart, comments aside. */
function effectOf(declaration: Declaration, options: Partial<Options>): string {
  const { outputs, reports } = compile([sourceOf(declaration)], options);
  const text = outputs.map((output) => String(contentOf(output)).replace(/\/\*.*?\*\/|\s/gs, ''));
  return [...text, ...reports.map(({ message }) => message)].join('\n');
}

function isDropped(declaration: Declaration, attribute: Attribute, options: Partial<Options>): boolean {
  if (attribute.concerns && !attribute.concerns.test(declaration.declarator)) return false;
  // The switches may have done its work already.
  if (attribute.text === 'enable_allocate' && options.rpcss) return false;
  if (attribute.text === 'disable_consistency_check' && !options.ntVersion) return false;
  // Another of its family may say the same from another place, or overrule it as a nearer one may.
  const family = ({ text, opposite }: Attribute): string =>
    /^(ref|unique|ptr)$/.test(text) ? 'ptr' : (opposite ?? text).replace(/\(.*|no(?=code|serialize)|type_/, '');
  if (declaration.attributes.some((it) => it !== attribute && family(it) === family(attribute))) return false;
  if (attribute.place !== 'subject' && declaration.attributes.some((it) => it !== attribute && it.text === 'ignore'))
    return false;
  const effect = effectOf(declaration, options);
  // The empty text leaves the declaration as it is, with its typedef.
  return ['', attribute.opposite ?? ''].every((text) => {
    const attributes = declaration.attributes.map((it) => (it === attribute ? { ...it, text } : it));
    return effectOf({ ...declaration, attributes }, options) === effect;
  });
}

function summary({ id, kind, position, declarator, attributes }: Declaration): string {
  const placed = attributes.map(({ place, text }) => `${place} [${text}]`).join(', ');
  return `seed ${id}: ${kind}, ${position} ${declarator}, ${placed}`.replaceAll('@', '');
}

/** The first declaration of the seed that compiles. */
function accepted(seed: number, options: Partial<Options>, faults: string[]): Declaration | undefined {
  const random = new Random(seed);
  const attributes = randomAttributes(random);
  for (let draw = 0; draw < DRAWS; draw++) {
    const declaration = randomDeclaration(random, seed, attributes);
    const { ok, reports } = compile([sourceOf(declaration)], options);
    if (ok) return declaration;
    const unplaced = reports.find(({ severity, line }) => severity === 'error' && !line);
    if (unplaced) faults.push(`${summary(declaration)}: an error without a place: ${unplaced.message}`);
  }
  return undefined;
}

function build(declarations: readonly Declaration[], options: Partial<Options>, cwd: string): string[] {
  if (declarations.length === 0) return [];
  const { ok, outputs, reports } = compile(declarations.map(sourceOf), options);
  if (!ok) return reports.filter((it) => it.severity === 'error').map((it) => `in one file: ${it.message}`);
  for (const { path, content } of outputs) writeFileSync(join(cwd, path), content);
  const sources = outputs.filter(({ kind }) => /proxy|client|server/.test(kind)).map(({ path }) => path);
  const [program, ...args] = COMPILERS[options.target ?? 'x64'];
  const { status, stderr } = spawnSync(program, [...args, ...STRICT, ...sources], { cwd, encoding: 'utf8' });
  return status === 0 ? [] : (stderr.match(/.*error.*/g) ?? [stderr]);
}

export function runTrials(seeds: readonly number[], options: Partial<Options>, cwd: string): Outcome {
  const faults: string[] = [];
  const declarations = seeds.flatMap((seed) => accepted(seed, options, faults) ?? []);
  for (const declaration of declarations) {
    for (const attribute of declaration.attributes) {
      if (isDropped(declaration, attribute, options))
        faults.push(`[${attribute.text}] is dropped: ${summary(declaration)}`);
    }
  }
  // A file cannot both serialize types and have a range on an array.
  const serializes = ({ attributes }: Declaration): boolean =>
    attributes.some(({ text }) => /^(en|de)code$/.test(text));
  faults.push(...build(declarations.filter(serializes), options, cwd));
  faults.push(
    ...build(
      declarations.filter((it) => !serializes(it)),
      options,
      cwd,
    ),
  );
  return { accepted: declarations.length, faults };
}
