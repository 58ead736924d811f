/** A library's names may be anything; IDL's must be identifiers, no keywords, and distinct within their scope. */

const RESERVED = new RegExp(
  `^(?:${[
    'void|char|short|int|long|float|double|signed|unsigned|__int(?:8|16|32|64|3264)|boolean|byte|small|hyper|wchar_t',
    'handle_t|error_status_t|SAFEARRAY|pipe|const|volatile|struct|union|enum|typedef|extern|static|auto|register',
    'sizeof|case|switch|default|interface|dispinterface|coclass|module|library|import|importlib|include|cpp_quote',
    'midl_pragma|declare_guid|properties|methods|_{0,2}(?:cdecl|stdcall|pascal|fastcall|fortran|far|near|inline|huge|export|loadds|saveregs|forceinline|restrict)',
    '__(?:midl|declspec|alignof|unaligned|ptr32|ptr64|w64)|__[A-Z_]+__|_WIN(?:32|64)|_M_[A-Z\\d_]+|_MSC_VER|MIDLC',
  ].join('|')})$`,
);

export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly lastSuffixes = new Map<string, number>();

  /** `name` if it can stand here, or else something like it. */
  claim(name: string, scope = ''): string {
    let identifier = name.replace(/[^\p{L}\p{M}\p{N}_]/gu, '_').replace(/^(?=\d|$)/, '_');
    if (RESERVED.test(identifier)) identifier += '_0';
    const stem = identifier;
    while (this.taken.has(scope + identifier)) {
      const suffix = (this.lastSuffixes.get(stem) ?? 1) + 1;
      this.lastSuffixes.set(stem, suffix);
      identifier = `${stem}_${suffix}`;
    }
    this.taken.add(scope + identifier);
    return identifier;
  }
}
