/** Prints NDR64 fragments with midl.exe's names and form, so that the two can be compared. */
import type { Fragment, Group, Leaf, Value } from '../../ndr/ndr64/format';

const INDENT = '    ';

const INCLUDE = `#if defined(__MINGW32__) && defined(__aarch64__)
#define __ia64__ /* MinGW's header stops at a processor that it does not know. */
#include "ndr64types.h"
#undef __ia64__
#else
#include "ndr64types.h"
#endif
`;

export function fragmentName({ id }: Fragment): string {
  return `__midl_frag${id}`;
}

function cType(value: Value, indent: string): string {
  if (value.kind === 'fragment') return 'PNDR64_FORMAT';
  if (value.type !== undefined) return value.type;
  const inner = indent + INDENT;
  const members = (value as Group).fields.map((field, index) => `${inner}${cType(field, inner)} frag${index + 1};\n`);
  return `struct\n${indent}{\n${members.join('')}${indent}}`;
}

function leaf({ value, type, name, bare }: Leaf): string {
  if (bare) return `${value}`;
  const hex = `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}`;
  return name ? `${hex} /* ${name} */` : `(${type}) ${value} /* ${hex} */`;
}

function initializer(value: Value, indent: string): string {
  if (value.kind === 'fragment') return `&${fragmentName(value)}`;
  if (value.kind === 'leaf') return leaf(value);
  const inner = indent + INDENT;
  const comment = value.comment ?? (value.type?.includes('{') ? undefined : value.type);
  const fields = value.fields.map((field) => inner + initializer(field, inner));
  return `{\n${comment ? `${indent}/* ${comment} */\n` : ''}${fields.join(',\n')}\n${indent}}`;
}

/** All are declared first, since they may point at each other in a circle. */
export function printFragments(fragments: readonly Fragment[]): string {
  const parts = fragments.flatMap((it) => (it.body ? { body: it.body, name: fragmentName(it) } : []));
  const declarations = parts.map(
    ({ body, name }) => `typedef\n${cType(body, '')}\n${name}_t;\nstatic const ${name}_t ${name};\n\n`,
  );
  const definitions = parts.map(({ body, name }) => `static const ${name}_t ${name} =\n${initializer(body, '')};\n\n`);
  return `${INCLUDE}\n#pragma pack( push, 8 )\n\n${declarations.join('')}${definitions.join('')}#pragma pack( pop )\n\n`;
}
