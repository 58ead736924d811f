/** Vtables and GUIDs, read from the text of a header that midl.exe, widl or midlc wrote. */

export interface HeaderFacts {
  /** The member names of each C vtable. */
  readonly vtables: Map<string, string[]>;
  /** By the name of the interface or class. */
  readonly guids: Map<string, string>;
}

export function withoutComments(header: string): string {
  return header.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, ' ');
}

export function readFacts(header: string): HeaderFacts {
  const text = withoutComments(header);
  const vtables = new Map<string, string[]>();
  for (const [, name, body] of text.matchAll(
    /typedef struct (\w+)Vtbl\s*\{\s*BEGIN_INTERFACE([\s\S]*?)END_INTERFACE/g,
  )) {
    // A method that returns a struct has two forms, of which the first will do.
    const members = body.replace(/#\s*else[\s\S]*?#\s*endif/g, '').split(';');
    vtables.set(
      name,
      members.flatMap((member) => /\(\s*(?:STDMETHODV?CALLTYPE|__\w+)\s*\*\s*(\w+)\s*\)\s*\(/.exec(member)?.[1] ?? []),
    );
  }
  const guids = new Map<string, string>();
  for (const [, guid, name] of text.matchAll(/(?:MIDL_INTERFACE|class DECLSPEC_UUID)\("([^"]+)"\)\s*(\w+)/g))
    guids.set(name, guid.toLowerCase());
  return { vtables, guids };
}

export function compareFacts(reference: HeaderFacts, ours: HeaderFacts): string[] {
  const differences: string[] = [];
  for (const key of ['vtables', 'guids'] as const) {
    for (const name of new Set([...reference[key].keys(), ...ours[key].keys()])) {
      const [expected, found] = [reference, ours].map((facts) => String(facts[key].get(name) ?? 'none'));
      if (expected !== found) differences.push(`${key} of ${name}: expected ${expected}, found ${found}`);
    }
  }
  return differences;
}
