/** Type format strings. The forms are those of midl.exe's recorded output, or else of Microsoft's reference. */
import { describe, expect, test } from 'vitest';
import { compileOk, guid } from '../support/compile';
import { com, formats, rpc } from './formats';

const win32 = { target: 'win32' };
const vista = { ntVersion: 60 };
const struct = (fields, options = {}, before = '') =>
  rpc(`${before} typedef struct _S { ${fields} } S; void F([in] S *s);`, options).types;

describe('structs', () => {
  test('one with pointers is a block on win32, and complex where a pointer is wider than on the wire', () => {
    const fields = 'long n; [size_is(n)] short *p;';
    expect(struct(fields, win32)).toMatchInlineSnapshot(
      `"RP:0 @18 CARRAY 1 2 18 0 0 1 SHORT END PSTRUCT 3 8 PP PAD NO_REPEAT PAD 4 4 UP:0 @6 END LONG LONG END"`,
    );
    expect(struct(fields)).toMatchInlineSnapshot(
      `"RP:0 @18 CARRAY 1 2 18 0 0 1 SHORT END BOGUS_STRUCT 3 10 0 6 LONG STRUCTPAD4 POINTER END UP:0 @6"`,
    );
  });

  test("an inner struct's sized pointer counts from the outer struct", () => {
    expect(
      struct('long x; Inner inner;', win32, 'typedef struct { long n; [size_is(n)] byte *p; } Inner;'),
    ).toMatchInlineSnapshot(
      `"RP:0 @18 CARRAY 0 1 18 0 4 1 BYTE END PSTRUCT 3 c PP PAD NO_REPEAT PAD 8 8 UP:0 @6 END LONG LONG LONG PAD END"`,
    );
  });

  test('pointers in a fixed and in a conformant array repeat', () => {
    expect(
      struct('long n; long *two[2]; [size_is(n)] Item items[];', win32, 'typedef struct { long x; short *p; } Item;'),
    ).toMatchInlineSnapshot(
      `"RP:0 @70 SMFARRAY 3 8 PP PAD FIXED_REPEAT PAD 2 4 0 1 0 0 UP:8 LONG PAD END LONG PAD END PSTRUCT 3 8 PP PAD NO_REPEAT PAD 4 4 UP:8 SHORT PAD END LONG LONG END CARRAY 3 8 8 0 fff4 1 EMBEDDED_COMPLEX 0 @34 PAD END CPSTRUCT 3 c @54 PP PAD FIXED_REPEAT PAD 2 4 4 1 4 4 UP:8 LONG PAD VARIABLE_REPEAT FIXED_OFFSET 8 c 1 10 10 UP:8 SHORT PAD END LONG EMBEDDED_COMPLEX 0 @6 PAD END"`,
    );
  });

  test('a list refers to itself', () => {
    expect(struct('long x; struct _S *next;', win32)).toMatchInlineSnapshot(
      `"RP:0 @6 PSTRUCT 3 8 PP PAD NO_REPEAT PAD 4 4 UP:0 @6 END LONG LONG END"`,
    );
  });

  test('padding within keeps a block, but not at the end, under tight packing, or from Vista on', () => {
    expect(struct('char c; long l;')).toMatchInlineSnapshot(`"RP:0 @6 STRUCT 3 8 CHAR STRUCTPAD3 LONG END"`);
    expect(struct('long l; char c;')).toMatchInlineSnapshot(`"RP:0 @6 BOGUS_STRUCT 3 8 0 0 LONG CHAR STRUCTPAD3 END"`);
    expect(struct('char c; long l;', { pack: 2 })).toMatchInlineSnapshot(
      `"RP:0 @6 BOGUS_STRUCT 3 6 0 0 CHAR STRUCTPAD1 LONG END"`,
    );
    expect(struct('char c; long l;', vista)).toMatchInlineSnapshot(
      `"RP:0 @6 BOGUS_STRUCT 3 8 0 0 CHAR STRUCTPAD3 LONG END"`,
    );
    expect(struct('char c; long l;', { ...vista, zeroPadding: false })).toBe(struct('char c; long l;'));
  });

  test('an ignored pointer and a fixed wide string', () => {
    expect(struct('[ignore] void *p; [string] wchar_t name[4];')).toMatchInlineSnapshot(
      `"RP:0 @10 WSTRING PAD 4 BOGUS_STRUCT 3 10 0 0 IGNORE EMBEDDED_COMPLEX 0 @6 END"`,
    );
  });

  test('an ignored pointer has no routines called for it', () => {
    const { types } = com('HRESULT F([in] S *s);', {}, 'typedef struct { [ignore] BSTR text; } S;');
    expect(types).toBe('RP:0 @6 BOGUS_STRUCT 3 8 0 0 IGNORE END');
  });

  test('one that reaches an interface pointer is complex', () => {
    expect(
      com('HRESULT F([in] S *s);', win32, 'typedef struct { long n; IUnknown **pp; } S;').types,
    ).toMatchInlineSnapshot(
      `"RP:0 @24 IP CONSTANT_IID 0 0 0 c0 0 0 0 0 0 0 46 BOGUS_STRUCT 3 8 0 6 LONG POINTER PAD END UP:10 @6"`,
    );
  });
});

describe('arrays', () => {
  test('large, varying, and of constant size', () => {
    expect(
      rpc('void F([in] long a[20000], [in] long n, [in, length_is(n)] long b[20000], [in, size_is(70000)] byte *c);')
        .types,
    ).toMatchInlineSnapshot(
      `"LGFARRAY 3 13880 LONG END LGVARRAY 3 13880 4e20 4 28 0 8 1 LONG END RP:0 @34 CARRAY 0 1 40 1 1170 1 BYTE END"`,
    );
  });

  test('every dimension has bounds once an inner one does', () => {
    expect(
      rpc('void F([in] long n, [in] long m, [in, size_is(n), length_is(, m)] long a[][30]);').types,
    ).toMatchInlineSnapshot(
      `"CVARRAY 3 4 40 0 1e 1 28 0 8 1 LONG END BOGUS_ARRAY 3 0 28 0 0 1 28 0 0 1 EMBEDDED_COMPLEX 0 @2 PAD END"`,
    );
  });

  test.each([
    ['n / 2', '28 DIV_2'],
    ['(n) * 2', '28 MULT_2'],
    ['n - 1', '28 SUB_1'],
    ['*p', '27 DEREFERENCE'],
    ['b', '24 0'],
    ['n + 2', '20 CALLBACK'],
  ])('size_is(%s)', (size, descriptor) => {
    const { types } = rpc(`void F([in] long n, [in] unsigned short *p, [in] byte b, [in, size_is(${size})] byte a[]);`);
    expect(types).toContain(`CARRAY 0 1 ${descriptor} `);
  });

  test("a callback reads a struct's fields from the array's place", () => {
    const { text } = rpc('typedef struct { short n; long m; [size_is(n * m)] long a[]; } S; void F([in] S *s);');
    expect(text).toContain('( *( short * )( pStubMsg->StackTop - 8 ) * *( LONG * )( pStubMsg->StackTop - 4 ) )');
  });
});

describe('ranges', () => {
  const fields = '[range(1, 9)] long n; [size_is(n)] byte *p;';

  test("a field has its own check, and from Vista on a null pointer's size is checked too", () => {
    const unchecked =
      'RP:0 @28 RANGE LONG 1 9 CARRAY 0 1 18 0 0 1 BYTE END BOGUS_STRUCT 3 10 0 a EMBEDDED_COMPLEX 0 @6 STRUCTPAD4 POINTER PAD END UP:0 @16';
    expect(struct(fields)).toBe(unchecked);
    expect(struct(fields, { ...vista, checkNullSizes: false })).toBe(unchecked);
    expect(struct(fields, vista)).toContain('UP:20');
    expect(struct(fields.replace('size_is(n)', 'size_is(n), disable_consistency_check'), vista)).toContain('UP:0');
  });

  test('a range on an array lengthens every descriptor', () => {
    const { types, headers } = rpc(
      'void F([in] long n, [in, size_is(n), range(2, 7)] byte a[], [in, size_is(n)] short b[]);',
    );
    expect(types).toBe('CARRAY 0 1 28 0 0 11 1 0 2 7 BYTE END CARRAY 1 2 28 0 0 1 0 0 0 0 SHORT END');
    expect(headers[0]).toMatch(/ a 45 0 1 0 0$/);
  });

  test('from Vista on so does deriving from IDispatch, whose GetIDsOfNames has a ranged size', () => {
    const flags = (base, options) => {
      const idl = `import "oaidl.idl"; [object, uuid(${guid(1)})] interface IA : ${base} { HRESULT F(); }`;
      return formats(compileOk(idl, options).proxy).headers[0].split(' ').at(-5);
    };
    expect([flags('IDispatch', vista), flags('IDispatch', {}), flags('IUnknown', vista)]).toEqual(['41', '1', '1']);
  });

  test("from Vista on so does a size's range, which then moves to its array", () => {
    expect(struct(fields, vista)).toBe(
      'RP:0 @28 CARRAY 0 1 18 0 0 11 1 0 1 9 BYTE END BOGUS_STRUCT 3 10 0 6 LONG STRUCTPAD4 POINTER END UP:20 @6',
    );
  });

  test('a bound above the signed range needs the unsigned type', () => {
    expect(rpc('void F([in, range(0, 40000)] unsigned short a, [in, range(0, 9)] unsigned short b);').types).toBe(
      'RANGE USHORT 0 9c40 RANGE SHORT 0 9',
    );
  });

  test('of a string', () => {
    expect(rpc('void F([in, string, range(0, 257)] wchar_t *s);').types).toBe(
      'RP:0 @6 SUPPLEMENT C_WSTRING a 0 101 C_WSTRING PAD',
    );
  });
});

describe('unions', () => {
  const body =
    'typedef [switch_type(short)] union { [case(1, 2)] hyper h; [case(3)] long *p; [default] ; } U; void F([in] short k, [in, switch_is(k)] U *u);';

  test('ms_union adds the alignment of the arms', () => {
    expect(rpc(body).types).toMatchInlineSnapshot(
      `"RP:0 @6 NON_ENCAPSULATED_UNION SHORT 26 0 0 1 @16 8 3 1 800b 2 800b 3 @40 0 UP:8 LONG PAD"`,
    );
    const aligned = rpc(body).types.replace(' 8 3 1 ', ' 8 7003 1 ');
    expect(aligned).toContain('7003');
    expect(rpc(body, { msUnion: true }).types).toBe(aligned);
    expect(rpc(body, {}, { attrs: ', ms_union' }).types).toBe(aligned);
  });

  test('an encapsulated one says where its arms are', () => {
    expect(rpc('typedef union switch (long k) { case 1: double d; } U; void F([in] U *u);').types).toBe(
      'RP:0 @6 ENCAPSULATED_UNION 88 8 1 1 800c ffff',
    );
  });
});

describe('pointers', () => {
  test.each([
    ['', {}, 'UP:8'],
    [', pointer_default(ref)', {}, 'RP:8'],
    [', pointer_default(ptr)', {}, 'FP:8'],
  ])('an inner one follows its interface%s', (attrs, options, pointer) => {
    expect(rpc('void F([in] long **p);', options, { attrs }).types).toBe(`RP:14 @6 ${pointer} LONG PAD`);
  });

  test('in a COM method, those that come back free their old target', () => {
    expect(
      com('HRESULT F([in] long **a, [in, out] long **b, [in, out, unique] short *c);').types,
    ).toMatchInlineSnapshot(`"RP:14 @6 UP:8 LONG PAD RP:14 @14 OP:8 LONG PAD UP:8 SHORT PAD"`);
  });

  test('allocate and byte_count', () => {
    const acf = 'typedef [allocate(all_nodes, dont_free)] P; F([byte_count(n)] s);';
    expect(
      rpc('typedef struct { long a; } S, *P; void F([in] long n, [out] P *p, [out] S *s);', {}, { acf }).types,
    ).toMatchInlineSnapshot(`"RP:14 @6 UP:3 @10 STRUCT 3 4 LONG END BYTE_COUNT_POINTER PAD 28 0 0 1 @10"`);
  });

  test('iid_is, and a system handle', () => {
    expect(
      com('HRESULT F([out, iid_is(iid)] void **p, [in] REFIID iid, [in, system_handle(sh_event, 2)] HANDLE h);').types,
    ).toMatchInlineSnapshot(
      `"RP:10 @6 IP PAD 2b 0 10 4 RP:0 @24 SMFARRAY 0 8 BYTE END STRUCT 3 10 LONG SHORT SHORT EMBEDDED_COMPLEX 0 @18 END SYSTEM_HANDLE 2 2"`,
    );
  });
});

describe('translated types', () => {
  test('transmit_as, and represent_as of a type that only C knows', () => {
    const { types, header } = rpc(
      'typedef [transmit_as(long)] struct { double a, b; } T; typedef short W; void F([in] T *t, [in] W *w);',
      {},
      { acf: 'typedef [represent_as(Local)] W;' },
    );
    expect(types).toMatchInlineSnapshot(
      `"RP:0 @8 LONG PAD TRANSMIT_AS 43 0 10 4 @6 RP:0 @24 SHORT PAD REPRESENT_AS 1 1 sizeof(Local) 2 @22"`,
    );
    expect(header).toContain('Local *w');
  });

  test('BSTR is described once for each direction', () => {
    expect(com('HRESULT F([in] BSTR a, [in] BSTR b, [out] BSTR *c);').types).toMatchInlineSnapshot(
      `"UP:0 @18 CARRAY 1 2 9 0 fffc 1 SHORT END CSTRUCT 3 8 @6 LONG LONG PAD END USER_MARSHAL 83 0 8 0 @2 RP:4 @46 OP:0 @18 USER_MARSHAL 83 0 8 0 @42"`,
    );
  });
});

test('/no_format_opt shares nothing, and /no_robust shortens descriptors', () => {
  const body = 'void F([in] long n, [in, size_is(n)] byte a[], [in, size_is(n)] byte b[]);';
  expect(rpc(body).types).toBe('CARRAY 0 1 28 0 0 1 BYTE END');
  expect(rpc(body, { formatOpt: false, robust: false }).types).toBe(
    'CARRAY 0 1 28 0 0 BYTE END CARRAY 0 1 28 0 0 BYTE END',
  );
});
