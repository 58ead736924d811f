import { compile, diff } from '../../src/index';
import { memoryHost } from '../support/compile';

/** `source` with each `[from, to]` applied. An edit that finds nothing is a mistake in the test. */
export function edited(source, ...edits) {
  return edits.reduce((text, [from, to]) => {
    if (!text.includes(from)) throw new Error(`no '${from}' to edit`);
    return text.replace(from, to);
  }, source);
}

function orThrow(result) {
  if (!result.ok) throw new Error(result.diagnostics.map((it) => `${it.place?.file}: ${it.message}`).join('\n'));
  return result;
}

/** `source` is the text of `lib.idl`, or a set of files with that one. */
export function libraryOf(source, options = {}) {
  const files = typeof source === 'string' ? { 'lib.idl': source } : source;
  return orThrow(compile(memoryHost(files), 'lib.idl', { ...options, emit: ['tlb'] })).files[0].content;
}

/** Each side is IDL text, the bytes of a type library, or a folder's files with the input first. */
export function compare(before, after, options = {}) {
  const files = {};
  const [oldPath, newPath] = Object.entries({ old: before, new: after }).map(([dir, side]) => {
    const folder = typeof side === 'string' ? { 'a.idl': side } : side instanceof Uint8Array ? { 'a.tlb': side } : side;
    for (const [name, content] of Object.entries(folder)) files[`${dir}/${name}`] = content;
    return `${dir}/${Object.keys(folder)[0]}`;
  });
  return orThrow(diff(memoryHost(files), oldPath, newPath, options));
}

/** As in `wire field-added Sample.extra`, for those that stop the release. */
export function blocking({ findings }) {
  return findings.filter((it) => it.blocking).map((it) => `${it.class} ${it.rule} ${it.subject}`);
}

export function notes({ findings }) {
  return findings.filter((it) => !it.blocking).map((it) => `${it.rule} ${it.subject}`);
}
