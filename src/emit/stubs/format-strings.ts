/** Prints format strings in midl.exe's form, so that the two can be compared line by line. */
import { type FormatString, type Item, sizeOf } from '../../ndr/ndr20/format';

function hex(value: number): string {
  return `0x${value.toString(16)}`;
}

function initializer({ form, value }: Item): string {
  if (typeof value === 'string') return `NdrFcShort( ${value} ),`;
  if (form === 'byte') return `${hex(value)},\t`;
  if (form === 'pair') return `${hex(value & 0xff)}, ${hex(value >> 8)},`;
  return form === 'short' ? `NdrFcShort( ${hex(value & 0xffff)} ),` : `NdrFcLong( ${hex(value >>> 0)} ),`;
}

/** The struct type and the table `<stem>__MIDL_<kind>FormatString`. */
export function formatStringTable(stem: string, kind: 'Proc' | 'Type', format: FormatString): string {
  const upper = `${kind.toUpperCase()}_FORMAT_STRING`;
  const lines: string[] = [];
  let offset = 0;
  for (const item of format.items) {
    if (item.headings) for (const heading of item.headings) lines.push(`\n\t/* ${heading} */\n`);
    const place = offset % 2 === 0 && offset > 0 ? `/* ${offset < 10 ? ' ' : ''}${offset} */\t` : '\t\t\t';
    lines.push(`${place}${initializer(item)}\t/* ${item.comment ?? item.value} */`);
    offset += sizeOf(item);
  }
  return `#define ${upper}_SIZE ${format.size + 1}

typedef struct _${stem}_MIDL_${upper}
    {
    short Pad;
    unsigned char Format[ ${upper}_SIZE ];
    } ${stem}_MIDL_${upper};

static const ${stem}_MIDL_${upper} ${stem}__MIDL_${kind}FormatString =
    {
        0,
        {
${lines.join('\n')}

\t\t\t0x0
        }
    };

`;
}
