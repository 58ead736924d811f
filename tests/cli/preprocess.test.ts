import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { preprocessFile } from '../../src/emit/preprocessed';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { compile, compileOk, guid, memoryHost } from '../support/compile';
import { ROOT, scratch, spawn } from '../support/tools';

const preprocessed = (files) => preprocessFile(new Session(memoryHost(files), defaultOptions, builtins), 'test.idl');

const FILES = {
  'test.idl': `#include "a.h"
#include <pshpack2.h>
typedef struct { char c; SAME(unsigned)SAME(long)NAME(n); } S;
#include <poppack.h>
${'\n'.repeat(20)}const long N = -MINUS 1;
[uuid(ID), local] interface I { cpp_quote("a  \\"b\\"") }`,
  'a.h': `#define SAME(x) x\n#define NAME(x) x##1\n#define MINUS -\n#define ID ${guid(1)}\ntypedef long A;`,
};

test('the text compiles to the same header', () => {
  const { text } = preprocessed(FILES);
  expect(text).toContain('unsigned long n1;');
  expect(compileOk(text).header).toBe(compileOk(FILES).header);
});

test('a message about the text has the place in the source', () => {
  const files = {
    ...FILES,
    'a.h': `${FILES['a.h']}\n\ntypedef B C;`,
    'test.idl': `${FILES['test.idl']}\ntypedef D E;`,
  };
  const places = compile(preprocessed(files).text).reports.map(({ file, line }) => `${file}:${line}`);
  expect(places).toEqual(['a.h:7', 'test.idl:27']);
});

test('midlc-widl -E prints it, or writes it to -o unless there is an error', () => {
  const dir = scratch({ 'x.idl': '#ifdef __WIDL__\nno IDL, but N\n#endif', 'bad.idl': '#include "none.h"' });
  const widl = (line) => spawn(process.execPath, [join(ROOT, 'bin/midlc-widl.js'), ...line.split(' ')], { cwd: dir });
  expect(widl('-E -DN=2 x.idl')).toMatchObject({ status: 0, stdout: '# 2 "x.idl"\nno IDL, but 2\n' });
  expect(widl('-E -o x.h x.idl')).toMatchObject({ status: 0, stdout: '' });
  expect(widl('-E -o x.h bad.idl').status).toBe(1);
  expect(readFileSync(join(dir, 'x.h'), 'utf8')).toContain('no IDL, but N');
});
