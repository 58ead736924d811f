/** The vtables, IIDs, enums and structs in the text of an ABI header, whichever tool wrote it. */

/** Spellings of one type. */
const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [
    /(?:__RPC_\w+|\b_[A-Z]\w*_\b)(?:\([^()]*\))?|\b(?:enum|struct)\b|\bDEPRECATED\w*\(".*"\)|\[\[deprecated\(".*"\)\]\]/g,
    '',
  ],
  [/\bunsigned (?:int|__int32)\b|\bunsigned\b(?! \w+ \w)/g, 'UINT32'],
  [/\bint\b/g, 'INT32'],
  [/\bunsigned __int64\b/g, 'UINT64'],
  [/\b__int64\b/g, 'INT64'],
  [/\bbyte\b/g, 'BYTE'],
  [/\bfloat\b/g, 'FLOAT'],
  [/\bdouble\b/g, 'DOUBLE'],
];

function typesOf(list: string, separator: string): string {
  const parts = list.split(separator).filter((it) => it.trim() !== '');
  return parts.map((it) => it.replace(/\w+\s*$/, '').replace(/\s/g, '')).join();
}

/** Each fact by its subject. An instance's IID is found by its C name, and an interface's by its own. */
export function abiFacts(header: string): Map<string, string> {
  const facts = new Map<string, string>();
  const plain = header.replace(/\/\*.*?\*\//gs, '').replace(/^\s*(?:\/\/|#(?:if|endif|else)).*$/gm, '');
  const text = SYNONYMS.reduce((it, [from, to]) => it.replace(from, to), plain);
  for (const [, name, body] of text.matchAll(/typedef\s+(\w+)Vtbl\s*\{(.*?)\}/gs)) {
    const slots = [...body.matchAll(/\(\s*STDMETHODCALLTYPE\s*\*\s*(\w+)\s*\)\s*\((.*?)\);/gs)];
    facts.set(`vtable ${name}`, slots.map(([, slot, params]) => `${slot}(${typesOf(params, ',')})`).join(' '));
  }
  for (const [, iid, name, body] of text.matchAll(/MIDL_INTERFACE\("([\w-]+)"\)\s*(\w+)\s*:[^{]*\{(.*?)\};/gs)) {
    const methods = [...body.matchAll(/STDMETHODCALLTYPE\s+(\w+)\s*\(/g)].map(([, method]) => method);
    facts.set(`class ${name} ${iid.toLowerCase()}`, methods.join(' '));
  }
  for (const [, iid, name] of text.matchAll(
    /(?:uuid|MIDL_INTERFACE)\("([\w-]+)"\)\)?\s*\w+<.*?z_get_rc_name_impl\(\)\s*\{\s*return L"(.*?)"/gs,
  )) {
    facts.set(`instance ${name}`, iid.toLowerCase());
  }
  for (const [, keyword, name, body] of plain.matchAll(/^(enum|struct) (__x_\w+)\s*\{(.*?)\}/gms)) {
    const members = SYNONYMS.reduce((it, [from, to]) => it.replace(from, to), body);
    let last = -1;
    const values = [...members.matchAll(/(\w+)\s*(?:=\s*([-\w]+))?/g)].map(([, member, value]) => {
      last = value === undefined ? last + 1 : Number(value) | 0;
      return `${member}=${last}`;
    });
    facts.set(`${keyword} ${name}`, keyword === 'enum' ? values.join() : typesOf(members, ';'));
  }
  return facts;
}
