import { expect, test } from 'vitest';
import { osfMessages } from '../../src/diagnostics/messages/rules-osf';
import { compile, guid } from '../support/compile';
import { rpc, testMessages, withAcf } from '../support/rules';

const call = (params) => rpc(`void Call([in] handle_t h, ${params});`);
const level = rpc('typedef long *Level;');

testMessages(
  osfMessages,
  {
    namelessParam: call('[in] long'),
    enumeratorValue: rpc('typedef enum { Low = 1 } Heat;'),
    wideCharacter: rpc("const short Letter = L'a';"),
    wideString: rpc('const short *Name = L"a";'),
    variadic: rpc('void Call([in] long a, ...);', 'local'),
    handleNotFirst: rpc('void Call([in] long a, [in] handle_t h);'),
    localProcedure: rpc('[local] void Call(void);'),
    byteCount: withAcf(call('[in] long n, [out] long *a'), 'Call([byte_count(n)] a);'),
    typedContext: rpc('typedef [context_handle] long *Context;'),
    allocate: withAcf(level, 'typedef [allocate(all_nodes)] Level;'),
    int: call('[in] int a'),
    modifier: rpc('void __stdcall Call(void);'),
    bitField: rpc('struct S { long hot : 1; };'),
    plainUnion: rpc('union U { long a; };'),
    qualifiedParam: call('[in] const long a'),
    lineComment: rpc('const char *Url = "a://b"; /* a://b */\n// comment'),
    signed: call('[in] signed char a'),
    declaration: rpc('extern long counter;'),
    voidPointer: rpc('struct S { void *p; };'),
    attribute: call('[in, range(0, 1)] long a'),
    wchar: call('[in] wchar_t a'),
    namelessField: rpc('struct S { struct { long a; }; };'),
    noPointerDefault: `[uuid(${guid(1)})] interface Pump { void Call([in] handle_t h, [out] long **a); }`,
    expression: call('[in] long n, [in, size_is(n + 1)] long a[]'),
    direction: call('long a'),
    cppQuote: rpc('cpp_quote("#define A")'),
    quotedUuid: `[uuid("${guid(1)}")] interface Pump {}`,
    callback: rpc('void Call(void); [callback] void Done(void);'),
    outsideInterface: `typedef long Litres; ${rpc('')}`,
    secondInterface: `${rpc('')} [uuid(${guid(2)})] interface Valve {}`,
    pickling: withAcf(level, 'typedef [encode] Level;'),
    int3264: call('[in] __int3264 a'),
    longInterfaceName: `[uuid(${guid(1)})] interface PumpWithALongerName {}`,
  },
  { osf: true },
);

test('plain DCE IDL passes', () => {
  const source = rpc(
    `const long MOST = 10; const char *NAME = "pump";
     typedef [context_handle] void *Session;
     typedef union switch (short kind) u { case 1: long int litres; default: ; } Amount;
     void Fill([in] handle_t h, [in] long n, [in, size_is(n)] Amount a[], [out] Session *s);`,
    'version(1.2)',
  );
  expect(compile(source, { osf: true }).reports).toEqual([]);
});
