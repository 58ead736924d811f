/** What we write, as oleaut32 reads it. */
import { beforeAll, expect, test } from 'vitest';
import { guid } from '../support/compile';
import { describeWith } from '../support/tools';
import { everything } from './everything';
import { block, dual, dump, library, section, tlbOf } from './support';

const g = (n) => `{${guid(n).toUpperCase()}}`;
const NO_GUID = '{00000000-0000-0000-0000-000000000000}';

describeWith(['wine', 'gcc'], 'through oleaut32', () => {
  const dumps = {};
  beforeAll(() => {
    const base = block(
      `importlib("stdole2.tlb"); ${dual('HRESULT Boil();')} struct Spot { long x; };`,
      'version(2.0)',
      'Base',
    );
    const files = {
      x64: tlbOf(everything),
      win32: tlbOf(everything, { target: 'win32' }),
      japanese: tlbOf(library('', 'lcid(0x411), helpstring("結果表")')),
      'base.tlb': tlbOf(base.replace(guid(0x900), guid(0x901))),
    };
    const derived = library(
      `importlib("base.tlb"); [odl, dual, uuid(${guid(2)})] interface IUrn : IKettle { HRESULT Put(Spot *at); }`,
    );
    files.derived = tlbOf({ 'a.idl': derived, 'base.tlb': files['base.tlb'] });
    const texts = dump(files);
    for (const [i, name] of Object.keys(files).entries()) dumps[name] = texts[i];
  });

  test('every name and GUID is found, and every member binds', () => {
    for (const text of Object.values(dumps)) expect(text).not.toMatch(/UNLOADED|UNFOUND|UNBOUND|unreadable|unresolved/);
  });

  test('the library', () => {
    const line = dumps.x64.split('\n')[0];
    expect(line).toContain(
      'name="Kitchen" help="K\\u00fcche \\u00221\\u0022\\u000a" helpfile="kitchen.chm" helpdll="kitchen.dll"',
    );
    expect(line).toContain(`stringcontext=8 guid=${g(0x900)} lcid=0x407 syskind=3 version=3.11 flags=0xf`);
    expect(line).toContain(`custom${g(100)}=vt8:"text" custom${g(101)}=vt3:-5 custom${g(102)}=vt5:2.5`);
    expect(dumps.win32).toContain('syskind=1');
  });

  test('arm64 is 64-bit Windows too', () => {
    expect(tlbOf(everything, { target: 'arm64' })).toEqual(tlbOf(everything));
  });

  test('an enum and an alias', () => {
    expect(section(dumps.x64, 'Heat')).toEqual([
      `type name="Heat" help="How hot" context=9 kind=0 guid=${g(1)} version=1.2 flags=0x10 size=4 align=4 vft=0 custom${g(100)}=vt3:1`,
      'var name="Cold" help="Off" id=0x40000000 kind=2 flags=0 type=vt22 value=vt3:-1',
      'var name="Warm" id=0x40000001 kind=2 flags=0 type=vt22 value=vt3:0',
      `var name="Hot" id=0x40000002 kind=2 flags=0x40 type=vt22 value=vt3:2147483647 custom${g(101)}=vt8:"hot"`,
    ]);
    expect(section(dumps.x64, 'Litres')).toEqual([
      `type name="Litres" kind=6 guid=${NO_GUID} version=0.0 flags=0x200 size=4 align=4 vft=0 alias=vt3`,
    ]);
    expect(dumps.x64).not.toContain('Private');
  });

  test.each([
    ['x64', 104, [0, 8, 16, 32, 56, 64, 72, 80, 96]],
    ['win32', 88, [0, 8, 16, 32, 48, 52, 56, 64, 80]],
  ])('a record on %s', (target, size, offsets) => {
    const [head, ...fields] = section(dumps[target], 'Level');
    expect(head).toContain(`size=${size} align=8`);
    const types = [
      'vt16',
      'vt5',
      'vt2[0:2][0:3]',
      'vt12',
      'vt8',
      'Kitchen3.Heat#0()',
      'vt3',
      'vt14',
      'Kitchen3.Level#2*',
    ];
    expect(fields.map((line) => line.split(' type=')[1])).toEqual(
      types.map((type, i) => `${type} offset=${offsets[i]}`),
    );
    expect(fields[2]).toContain('stringcontext=4 id=0x40000002 kind=0 flags=0x1');
    expect(section(dumps[target], 'Either')[0]).toMatch(/kind=7 .* size=8 align=8/);
  });

  test('a dual interface', () => {
    const lines = section(dumps.x64, 'IKettle');
    expect(lines[0]).toContain('flags=0x11c0 size=8 align=8 vft=112');
    expect(lines[1]).toBe('impl flags=0 type=stdole2.IDispatch#4');
    expect(
      lines.filter((line) => line.startsWith('func')).map((line) => line.replace(/^func | returns=vt25/g, '')),
    ).toEqual([
      'name="Title" help="Its name" context=10 stringcontext=11 id=0 kind=1 invoke=2 cc=4 vft=56 flags=0x133c opt=0',
      'name="Title" help="Its name" context=10 stringcontext=11 id=0 kind=1 invoke=4 cc=4 vft=64 flags=0 opt=0',
      'name="Owner" id=0x60020002 kind=1 invoke=2 cc=4 vft=72 flags=0xc43 opt=0',
      'name="Owner" id=0x60020002 kind=1 invoke=8 cc=4 vft=80 flags=0 opt=0',
      `name="Fill" id=0x60020004 kind=1 invoke=1 cc=4 vft=88 flags=0 opt=2 custom${g(100)}=vt3:3`,
      'name="Log" id=0x60020005 kind=1 invoke=1 cc=4 vft=96 flags=0 opt=-1',
      'name="Defaults" id=0x60020006 kind=1 invoke=1 cc=4 vft=104 flags=0 opt=0',
    ]);
    const fill = lines.findIndex((line) => line.includes('"Fill"'));
    expect(lines.slice(fill + 1, fill + 6)).toEqual([
      `param name="amount" flags=0x1 type=Kitchen3.Litres#1 custom${g(101)}=vt3:4`,
      'param name="from" flags=0x11 type=vt12',
      'param name="to" flags=0x13 type=vt12*',
      'param name="locale" flags=0x5 type=vt3',
      'param name="result" flags=0xa type=Kitchen3.Heat#0*',
    ]);
  });

  test('a default value of each type', () => {
    const defaults = section(dumps.x64, 'IKettle').flatMap(
      (line) => /flags=0x31 .* default=(.*)/.exec(line)?.[1] ?? [],
    );
    expect(defaults.join(' ')).toBe(
      'vt16:-1 vt17:200 vt2:-2 vt18:65535 vt3:-3 vt19:4294967295 vt20:-5000000000 vt21:18446744073709551615 vt3:4 ' +
        'vt23:5 vt4:0.100000001 vt5:-2.4999999999999999e+30 vt6:327800 vt7:36527.5 vt8:"" vt11:-1 vt10:-2147467259 ' +
        'vt9:0 vt13:0 vt3:2147483647 vt3:6 vt8:"six" vt5:6.5 vt2:7 vt3:8 vt8:""',
    );
  });

  test('dispinterfaces in both forms', () => {
    expect(section(dumps.x64, 'DEvents').slice(1)).toEqual([
      'impl flags=0 type=stdole2.IDispatch#4',
      'func name="Boiled" id=0x2 kind=4 invoke=1 cc=4 vft=0 flags=0 opt=0 returns=vt24',
      'param name="state" flags=0 type=Kitchen3.Level#2*',
      'param name="glow" flags=0 type=stdole2.OLE_COLOR#6',
      'var name="depth" help="Depth" id=0x1 kind=3 flags=0x85 type=vt5',
    ]);
    const wrapper = section(dumps.x64, 'DKettle');
    expect(wrapper[0]).toMatch(/kind=4 .* flags=0x1000 /);
    expect(wrapper.join('\n')).toMatch(/func name="Fill" id=0x60020004 kind=4 .* returns=Kitchen3.Heat#0/);
  });

  test('a coclass, and what it names from outside the block', () => {
    expect(section(dumps.x64, 'Kettle')).toEqual([
      `type name="Kettle" kind=5 guid=${g(5)} version=0.0 flags=0x42d size=8 align=8 vft=0`,
      `impl flags=0x4 type=Kitchen3.IOutside#8 custom${g(100)}=vt3:5`,
      'impl flags=0x1 type=Kitchen3.IKettle#4',
      'impl flags=0x3 type=Kitchen3.DEvents#5',
      'impl flags=0xa type=Kitchen3.IKettle#4',
    ]);
    expect(section(dumps.x64, 'IOutside').slice(1)).toEqual([
      'impl flags=0 type=stdole2.IUnknown#3',
      'func name="Ping" id=0x60010000 kind=1 invoke=1 cc=4 vft=24 flags=0 opt=0 returns=vt25',
      'param name="riid" flags=0x1 type=stdole2.GUID#0*',
      'param name="text" flags=0x1 type=vt31',
    ]);
  });

  test('a module', () => {
    expect(section(dumps.x64, 'Stove').filter((line) => /^(func|var)/.test(line))).toEqual([
      'func name="Light" id=0x60000000 kind=3 invoke=1 cc=4 vft=0 flags=0x80 opt=0 returns=vt3 dll="kitchen.dll" entry="LightA"',
      'func name="Douse" id=0x60000001 kind=3 invoke=1 cc=1 vft=0 flags=0 opt=0 returns=vt24 dll="kitchen.dll" ordinal=12',
      'func name="Clean" id=0x60000002 kind=3 invoke=1 cc=2 vft=0 flags=0 opt=0 returns=vt24 dll="kitchen.dll" ordinal=13',
      'var name="Burners" help="Burners" id=0x40000003 kind=2 flags=0 type=vt2 value=vt2:4',
      'var name="Maker" id=0x40000004 kind=2 flags=0 type=vt30 value=vt8:"Acme"',
      'var name="Ratio" id=0x40000005 kind=2 flags=0 type=vt5 value=vt5:1.5000000000000001e-20',
    ]);
  });

  test('text is in the code page of the lcid', () => {
    // Wine shows any library's bytes as Windows-1252; these are the six of code page 932, the last a backslash.
    expect(dumps.japanese).toContain('help="\\u0152\\u2039\\u2030\\u00ca\\u2022\\u005c" ');
    expect(dumps.japanese).toContain('lcid=0x411');
  });

  test('types of another library, by GUID and by index', () => {
    expect(section(dumps.derived, 'IUrn').slice(1)).toEqual([
      'impl flags=0 type=Base2.IKettle#0',
      'func name="Put" id=0x60030000 kind=1 invoke=1 cc=4 vft=64 flags=0 opt=0 returns=vt25',
      'param name="at" flags=0 type=Base2.Spot#1*',
    ]);
  });
});
