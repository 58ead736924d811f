/** What a header says of contracts and deprecation. A program picks a contract's version by defining its macro. */
import { findSystem, versionOfArguments } from '../../model/system-attributes';
import type { Annotated, Version } from '../../model/types';
import { wideString } from './spelling';

export function contractMacro(name: string): string {
  return `${name.replaceAll('.', '_').toUpperCase()}_VERSION`;
}

/** Only the header that has the contract defines its macro, so without that everything is there. */
function condition(version: Version | undefined): string | undefined {
  if (version?.contract === undefined) return undefined;
  const macro = contractMacro(version.contract);
  return `!defined(${macro}) || ${macro} >= 0x${version.number.toString(16)}`;
}

/** `text` for those versions of its contract that have `it`. What has moved from another contract is always there. */
export function ifAvailable(it: Annotated, text: string): string {
  const test = findSystem(it.attributes, 'PreviousContractVersion') ? undefined : condition(it.versions[0]);
  return test === undefined ? text : `#if ${test}\n${text}#endif\n`;
}

/** Lines with a C++ attribute, if one of `owners` is deprecated. */
export function deprecation(...owners: Annotated[]): string {
  const attribute = findSystem(
    owners.flatMap((it) => it.attributes),
    'Deprecated',
  );
  if (!attribute) return '';
  const [message, , ...version] = attribute.args;
  const test = condition(versionOfArguments(version));
  const literal = wideString(String(message?.value ?? '')).slice(1);
  return `#if !defined(DISABLE_WINRT_DEPRECATION)${test ? ` && (${test})` : ''}\n[[deprecated(${literal})]]\n#endif\n`;
}

/** The same, for the middle of a line. */
export function inlineDeprecation(it: Annotated): string {
  const lines = deprecation(it);
  return lines && `\n${lines}`;
}

/** A header may itself use what is deprecated, in it or in another. */
export function withoutDeprecationWarnings(text: string): string {
  const pragmas = (gcc: string, msvc: string): string =>
    `#if defined(__GNUC__) || defined(__clang__)\n${gcc}\n#elif defined(_MSC_VER)\n${msvc}\n#endif\n`;
  const start = pragmas(
    '#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored "-Wdeprecated-declarations"',
    '#pragma warning(push)\n#pragma warning(disable: 4996)',
  );
  return `${start}\n${text}${pragmas('#pragma GCC diagnostic pop', '#pragma warning(pop)')}`;
}
