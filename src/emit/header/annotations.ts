/** Keeps `annotation` text from breaking compilers other than Microsoft's, whose sal.h lacks many of the macros. */

/** What every sal.h has, and words of C itself. */
const UNIVERSAL = /^(?:_(?:In|Out|Inout|Outptr|COM_Outptr)_(?:opt_)?|__declspec|__attribute__|const|volatile|CONST)$/;

/** The lines that define the missing macros as nothing, and those that undo it: libstdc++ has variables named `__in`. */
export function annotationFallbacks(annotations: Iterable<string>): [before: string, after: string] {
  const macros = new Map<string, string>();
  for (const annotation of annotations) {
    let outer = annotation;
    while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, '@');
    for (const [, name, args] of outer.matchAll(/\b([A-Za-z_]\w*)\s*(@?)/g)) {
      if (!UNIVERSAL.test(name)) macros.set(name, args && '(...)');
    }
  }
  if (macros.size === 0) return ['', ''];
  const define = ([name, params]: [string, string]): string =>
    `#pragma push_macro("${name}")\n#ifndef ${name}\n#define ${name}${params}\n#endif\n`;
  const restore = [...macros.keys()].map((name) => `#pragma pop_macro("${name}")\n`);
  return [
    `#ifndef _MSC_VER\n${[...macros].map(define).join('')}#endif\n\n`,
    `#ifndef _MSC_VER\n${restore.join('')}#endif\n\n`,
  ];
}
