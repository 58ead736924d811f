import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { formatFile } from '../../src/format/format';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { winRt } from '../../src/winrt/extension';
import { TOOLS } from '../support/environment';
import { describeWith, midlc, scratch } from '../support/tools';

const session = new Session({ readFile: () => undefined }, defaultOptions, builtins, winRt);
const formatBytes = (bytes, path = 'a.idl') => Buffer.from(formatFile(session, { path, identity: path, bytes }));
const format = (text, path = 'a.idl') => formatBytes(Buffer.from(text), path).toString();

const NEAT = `import "oaidl.idl";
#define   TWICE( x )  x + x

/*
 * Framed.
 */
typedef [v1_enum] enum Mode {
    Off = -1,         // none
    On = (1 << 2) | 1 // some
} Mode, *PMode;

typedef union switch (long kind) u {
    case 1: long *numbers[2];
    default:;
} Choice;

[object, uuid(00000001-1111-2222-3333-444444444444)]
interface IPump : IUnknown {
    [propget] HRESULT Rate([out, retval] SAFEARRAY(long) *rate);
#if 0
  long   Old( ) ;
#endif
    [helpstring("Fills   it")]
    HRESULT Fill(
        [in] unsigned long numberOfSamples,
        [in, size_is(numberOfSamples * 2)] const double *samples,
        [out] long *taken);
}

[uuid(00000002-1111-2222-3333-444444444444)]
dispinterface Events {
properties:
    [id(1)] long Level;
methods:
    [id(2)] void Changed();
}

namespace Kitchen.Tools {
    runtimeclass Kettle : [default] IKettle {
        Windows.Foundation.Collections.IMap<String, IVector<Int32>> Parts { get; set; };
        static void Pour(ref const Int32[] cups);
    }
}
`;

test('neat text stays as it is', () => {
  expect(format(NEAT)).toBe(NEAT);
});

test('any other spacing comes out the same', () => {
  const kept = /^#if 0[\s\S]*?#endif|^#.*|\/\*[\s\S]*?\*\/|\/\/.*|".*?"|\w{8}-[\w-]+|( +|(?<=[,;(){}[\]])|^)/gm;
  const blanks = fc.array(fc.constantFrom(' ', '\t', '     '), { minLength: 7, maxLength: 30 });
  const respace = (choices, i = 0) =>
    NEAT.replace(kept, (text, blank) => (blank === undefined ? text : choices[i++ % choices.length]));
  fc.assert(
    fc.property(blanks, (choices) => format(respace(choices)) === NEAT),
    { seed: 17, numRuns: 20 },
  );
});

test.each([
  [
    'interface a\n{\n\n\nlong f(\nvoid\n);long g();\n\n\n\nlong h();\n\n}',
    'interface a {\n    long f(void);\n    long g();\n\n    long h();\n}\n',
  ],
  [
    '#define S(x) #x\ncpp_quote( S(a+b) )\ncpp_quote(S(a + b))',
    '#define S(x) #x\ncpp_quote(S(a+b))\ncpp_quote(S(a + b))\n',
  ],
  ['const long a=- -1,b=1- -1;', 'const long a = - -1, b = 1 - -1;\n'],
  [
    '#include "absent.h"\ninterface a{ DECLARE_ALL(x,y)\nlong f();}',
    '#include "absent.h"\ninterface a {\n    DECLARE_ALL(x,y)\n    long f();\n}\n',
  ],
  ['namespace N{delegate void D(Object  @event);}', 'namespace N {\n    delegate void D(Object @event);\n}\n'],
  ['', ''],
])('%j', (text, expected) => {
  expect(format(text)).toBe(expected);
});

test('an ACF is formatted too', () => {
  expect(format('[implicit_handle(handle_t h)]interface a{[code]f();}', 'a.acf')).toBe(
    '[implicit_handle(handle_t h)]\ninterface a {\n    [code] f();\n}\n',
  );
});

test.each([
  ['utf8', false, '水é', '\n'],
  ['utf8', true, '水é', '\r\n'],
  ['utf16le', true, '水😀', '\r\n'],
  ['utf16be', true, '水', '\n'],
  ['cp1252', false, 'é€', '\r'],
  ['cp932', false, '表示', '\r\n'],
])('keeps the encoding %s (mark: %s) and the line ends', (encoding, addBOM, word, eol) => {
  const save = (text) => iconv.encode(text.replaceAll('\n', eol), encoding, { addBOM });
  const lcid = encoding === 'cp932' ? '0x411' : '0';
  const neat = `[lcid(${lcid}), helpstring("${word}")]\nlibrary L {\n    typedef long A; // ${word}\n}\n`;
  expect(formatBytes(save(neat.replaceAll('    ', '').replace(' {', '{')))).toEqual(save(neat));
});

test.each([
  ['typedef long ;;; struct {', /left as it is/],
  ['const long\n\n\n\nA = __LINE__;', /depends on its layout/],
])('leaves %j alone', (text, reason) => {
  expect(() => format(text)).toThrow(reason);
});

test('the command rewrites in place, and goes on after a file that it cannot format', () => {
  const dir = scratch({ 'a.idl': 'typedef   long A;', 'bad.idl': 'typedef   long {', 'neat.idl': 'typedef long A;\n' });
  symlinkSync('a.idl', join(dir, 'link.idl'));
  chmodSync(join(dir, 'a.idl'), 0o640);
  const written = statSync(join(dir, 'neat.idl')).mtimeMs;
  expect(midlc(['format', '--check', 'a.idl', 'neat.idl'], dir)).toMatchObject({
    status: 1,
    stderr: 'a.idl : error MIDL7801 : the file is not formatted\n',
  });
  expect(readFileSync(join(dir, 'a.idl'), 'utf8')).toBe('typedef   long A;');
  expect(midlc(['format', 'bad.idl', 'link.idl', 'neat.idl'], dir)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^bad.idl\(1\).*MIDL7800/),
  });
  expect(['a.idl', 'bad.idl'].map((name) => readFileSync(join(dir, name), 'utf8'))).toEqual([
    'typedef long A;\n',
    'typedef   long {',
  ]);
  expect([statSync(join(dir, 'a.idl')).mode & 0o777, lstatSync(join(dir, 'link.idl')).isSymbolicLink()]).toEqual([
    0o640,
    true,
  ]);
  expect([statSync(join(dir, 'neat.idl')).mtimeMs, readdirSync(dir).length]).toEqual([written, 4]);
  expect(midlc(['format', '--check', 'a.idl'], dir).status).toBe(0);
  expect(midlc(['format'], dir).status).toBe(2);
});

describeWith(['wineIdl'], "Wine's files", () => {
  test('give the same headers after formatting', () => {
    const names = ['ocidl.idl', 'propidl.idl', 'exdisp.idl', 'svcctl.idl', 'dxgi.idl'].filter((name) =>
      readdirSync(TOOLS.wineIdl.path).includes(name),
    );
    const dir = scratch(Object.fromEntries(names.map((name) => [name, readFileSync(join(TOOLS.wineIdl.path, name))])));
    const headers = () => {
      expect(midlc(['/I', TOOLS.wineIdl.path, '/W0', '--emit=header', ...names], dir).status).toBe(0);
      return names.map((name) => readFileSync(join(dir, name.replace('.idl', '.h')), 'utf8'));
    };
    const before = headers();
    expect(midlc(['format', '/I', TOOLS.wineIdl.path, ...names], dir).status).toBe(0);
    expect(readFileSync(join(dir, names[0]))).not.toEqual(readFileSync(join(TOOLS.wineIdl.path, names[0])));
    expect(headers()).toEqual(before);
  });
});
