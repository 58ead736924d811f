import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments';
import { splitWords } from '../../src/cli/response-file';
import { longOptions, midlSwitches } from '../../src/cli/switches';
import { guid, memoryHost } from '../support/compile';
import { midlc, ROOT, scratch } from '../support/tools';

const HELLO = readFileSync(join(ROOT, 'examples/hello/hello.idl'), 'utf8');
const RPC = `[uuid(${guid(1)})] interface Pump { void Start(\n#ifdef X\n[in] long x\n#endif\n); }`;
const read = (dir, name) => readFileSync(join(dir, name), 'latin1');

/** Runs a command line, and returns the new files. */
function written(line, files = {}) {
  const given = { 'X.idl': HELLO, ...files };
  const dir = scratch(given);
  const { status, stderr } = midlc(
    splitWords(line).map((word) => word.replace('$DIR', dir)),
    dir,
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const all = readdirSync(dir, { recursive: true }).filter((name) => statSync(join(dir, name)).isFile());
  return { dir, names: all.filter((name) => !(name in given)).sort() };
}

const parse = (line, files = {}) => parseArguments(splitWords(line), memoryHost(files));

describe('lines from real builds', () => {
  test('MSBuild', () => {
    const line =
      '/D _DEBUG /W1 /nologo /char signed /env x64 /Oicf /h X_h.h /iid g.c /proxy p.c /dlldata d.c /notlb /client none /server none /target "NT60" @F.rsp X.idl';
    const rsp = Buffer.from('\ufeff/I "my inc\\\\"\r\n/D"NAME=\\"a b\\""\r\n', 'utf16le');
    const { dir, names } = written(line, {
      'F.rsp': rsp,
      'my inc/more.h': 'const char *N = NAME;',
      'X.idl': `${HELLO}#include <more.h>`,
    });
    expect(names).toEqual(['X_h.h', 'd.c', 'g.c', 'p.c']);
    expect(read(dir, 'X_h.h')).toContain('( "a b" )');
    expect(read(dir, 'p.c')).toContain('#include "X_h.h"');
  });

  test('GN', () => {
    const line =
      '/nologo /char signed /env x64 /Oicf /tlb t.tlb /h h.h /dlldata d.c /iid i.c /proxy p.c /cpp_cmd /opt/clang-cl /cpp_opt "-E -nologo" X.idl /out gen/x';
    expect(written(line).names).toEqual(['gen/x/d.c', 'gen/x/h.h', 'gen/x/i.c', 'gen/x/p.c', 'gen/x/t.tlb']);
  });

  test('CMake', () => {
    const { names } = written('/x64 /env x64 /nologo $DIR/X.idl /out $DIR/o /h $DIR/inc/x.h');
    expect(names).toEqual(['inc/x.h', 'o/X.tlb', 'o/X_i.c', 'o/X_p.c', 'o/dlldata.c']);
    expect(written('X.idl /header F.h').names).toContain('F.h');
  });

  test('others', () => {
    expect(written('X.idl /tlb F.tlb').names).toEqual(['F.tlb', 'X.h', 'X_i.c', 'X_p.c', 'dlldata.c']);
    const files = { 'X.idl': RPC, 'inc/F.acf': '[implicit_handle(handle_t pump)] interface Other {}' };
    const { dir, names } = written('-I inc -D X -acf F.acf -no_cpp -Oicf X.idl', files);
    expect(names).toEqual(['X.h', 'X_c.c', 'X_s.c']);
    expect(read(dir, 'X.h')).toContain('extern handle_t pump;');
    expect(read(written('/win32 X.idl').dir, 'X_p.c')).toContain('_M_IX86');
    expect(read(written('/env arm64 X.idl').dir, 'X_p.c')).toMatch(/ARM64/);
  });

  test('Visual C++ 6, for ODL', () => {
    expect(
      written('/nologo /D "NDEBUG" /mktyplib203 /o "NUL" /win32 /h nul /iid NUL L.odl', {
        'L.odl': `[uuid(${guid(1)})] library L {}`,
      }).names,
    ).toEqual(['L.tlb']);
  });
});

describe('words', () => {
  test.each([
    ['/Include/a.idl /Data/b.odl /home/me/c', ['/Include/a.idl', '/Data/b.odl', '/home/me/c'], []],
    ['/Iinc /I/usr/include -I a;b /Ic/d x.idl', ['x.idl'], ['inc', '/usr/include', 'a', 'b', 'c/d']],
    ['/cpp_opt "/E /I inc -Iother" -- /W1', ['/W1'], ['inc', 'other']],
  ])('%s', (line, inputs, includeDirs) => {
    expect(parse(line)).toMatchObject({ inputs, includeDirs });
  });

  test('arguments may be attached', () => {
    const options = parse(
      '/Zp4 /W3 -envwin32 /DA=x/y.idl /UB /align:2 --emit=tlb,header /prefix client c_ all a_ /error none /error ref',
    ).options({});
    expect(options).toMatchObject({
      pack: 2,
      warningLevel: 3,
      target: 'win32',
      prefixes: { client: 'c_', server: 'a_' },
    });
    expect(options.errorChecks).toMatchObject({ ref: true, enum: false });
    expect(options.macros).toEqual([{ name: 'A', value: 'x/y.idl' }, { name: 'B' }]);
    expect([...options.emit]).toEqual(['tlb', 'header']);
  });

  test('INCLUDE is a list in either style, which /no_def_idir leaves out', () => {
    expect(parse('/I a').options({ INCLUDE: 'C:\\sdk;D:/x' }).includeDirs).toEqual(['a', 'C:\\sdk', 'D:/x']);
    expect(parse('').options({ INCLUDE: '/usr/a:/usr/b' }).includeDirs).toEqual(['/usr/a', '/usr/b']);
    expect(parse('').options({ INCLUDE: 'C:\\sdk' }).includeDirs).toEqual(['C:\\sdk']);
    expect(parse('/I a /no_def_idir').options({ INCLUDE: 'b' })).toMatchObject({
      includeDirs: ['a'],
      searchCurrentDir: false,
    });
  });

  test.each([
    ['/nolog', '/nologo'],
    ['/OICF', '/Oicf'],
    ['--depfle', '--depfile'],
    ['-emit', '--emit'],
  ])('%s is named, with %s', (given, near) => {
    const { status, stderr } = midlc([given, 'x.idl']);
    expect(status).toBe(2);
    expect(stderr).toContain(`unknown switch ${given} (did you mean ${near}?)`);
  });
});

test.each(['/?', '/help', '/confirm', '--help', '--version'])('%s succeeds', (word) => {
  expect(midlc([word])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^midlc \d+\.\d+\.\d+/), stderr: '' });
});

test('the manual has every switch, and says rightly whether it is refused', () => {
  const rows = read(ROOT, 'docs/command-line.md')
    .split('\n')
    .filter((line) => line.startsWith('| `'));
  const rowOf = (name) =>
    rows.find((row) =>
      row
        .split(' | ')[0]
        .match(/`[^` ]+/g)
        .includes(`\`${name}`),
    );
  for (const name of Object.keys(longOptions)) expect(rowOf(`--${name}`), name).toBeDefined();
  for (const name of Object.keys(midlSwitches)) {
    const refused = parse(`/${name}`).diagnostics.all.some((it) => it.message.code === 1010);
    expect(rowOf(`/${name}`)?.includes('| refused |'), name).toBe(refused);
  }
});

describe('for build systems', () => {
  const files = {
    'X.idl': `import "a b#$.idl";\n#include "c.h"\n${RPC}`,
    'a b#$.idl': '',
    'c.h': '',
    'X.acf': 'interface Pump {}',
    'r.rsp': '/W0',
  };

  test('--depfile names every file read', () => {
    const { dir } = written('--depfile X.d --emit header @r.rsp X.idl', files);
    expect(read(dir, 'X.d')).toBe('X.h: X.idl \\\n  c.h \\\n  a\\ b\\#$$.idl \\\n  X.acf \\\n  r.rsp\n');
  });

  test('--list-outputs and /Zs write nothing', () => {
    const dir = scratch(files);
    expect(midlc(['--list-outputs', '/out', 'o', 'X.idl'], dir).stdout).toBe('o/X.h\no/X_c.c\no/X_s.c\n');
    expect(midlc(['/Zs', 'X.idl'], dir).status).toBe(0);
    expect(readdirSync(dir).sort()).toEqual(Object.keys(files).sort());
  });

  test('/o takes the messages', () => {
    const dir = scratch({ 'X.idl': 'typedef long;' });
    expect(midlc(['/o', 'log', 'X.idl'], dir)).toMatchObject({ status: 1, stderr: '' });
    expect(read(dir, 'log')).toMatch(/^X\.idl\(1\) : error MIDL2025 : /);
  });

  test('an output that is a link stays one', () => {
    const dir = scratch({ 'X.idl': 'typedef long T;', 'real.h': '' });
    symlinkSync('real.h', join(dir, 'X.h'));
    midlc(['X.idl'], dir);
    expect(read(dir, 'real.h')).toContain('LONG T;');
  });
});

test('outputs are the same alone, together and on any number of threads', () => {
  const names = Array.from({ length: 120 }, (_, i) => `f${i}.idl`);
  const source = (i) => `import "oaidl.idl"; ${i > 0 ? `import "f${i >> 1}.idl";` : ''}
    typedef struct { long n; ${i > 0 ? `S${i >> 1} *parent;` : ''} } S${i};
    [object, uuid(${guid(2 * i)}), pointer_default(unique)] interface I${i} : IUnknown { HRESULT F([in] S${i} *s, [in] BSTR); }
    [uuid(${guid(2 * i + 1)})] library L${i} { importlib("stdole2.tlb"); interface I${i}; }`;
  const dir = scratch(Object.fromEntries(names.map((name, i) => [name, source(i)])));
  const outputs = (out, args) => {
    expect(midlc(['/W0', '/out', out, ...args], dir)).toMatchObject({ status: 0, stderr: '' });
    return Object.fromEntries(readdirSync(join(dir, out)).map((name) => [name, read(join(dir, out), name)]));
  };
  const together = outputs('one', ['--jobs', '1', ...names]);
  expect(Object.keys(together)).toHaveLength(4 * names.length + 1);
  expect(together['dlldata.c'].match(/REFERENCE_PROXY_FILE/g)).toHaveLength(names.length);
  expect(outputs('three', ['--jobs', '3', ...names.toReversed()])).toEqual(together);
  expect(together).toMatchObject(outputs('alone', ['/dlldata', 'nul', 'f77.idl']));
});
