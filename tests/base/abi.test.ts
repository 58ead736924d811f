/** The built-in definitions against MinGW's headers, which were written apart from them. A C compiler is the judge. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { CPrinter } from '../../src/emit/c-types';
import { guidOf } from '../../src/model/attributes';
import { cName, vtable, vtableMethods } from '../../src/model/interfaces';
import { pointerSize } from '../../src/options';
import { compile, load } from '../support/compile';
import { TOOLS } from '../support/environment';
import { describeWith, run, scratch, spawn } from '../support/tools';

const IMPORTS =
  'import "ocidl.idl"; import "propidl.idl", "comcat.idl", "oleacc.idl", "eventtoken.idl", "objsafe.idl"; import "shobjidl.idl", "thumbcache.idl", "dispex.idl", "activscp.idl", "exdisp.idl", "mshtmhst.idl", "strmif.idl", "inspectable.idl", "mmdeviceapi.idl";';
const INCLUDES = `#define _WIN32_WINNT 0x0A00
#define USE_COM_CONTEXT_DEF
#include <windows.h>
#include <ocidl.h>
#include <propidl.h>
#include <objsafe.h>
#include <comcat.h>
#include <oleacc.h>
#include <eventtoken.h>
#include <shobjidl.h>
#include <thumbcache.h>
#include <dispex.h>
#include <activscp.h>
#include <exdisp.h>
#include <mshtmhst.h>
#include <strmif.h>
#include <inspectable.h>
#include <mmdeviceapi.h>
#include <olectl.h>
#include <idispids.h>
`;

/** What MinGW's headers may lack. */
const NOT_IN_MINGW = new RegExp(
  '^(?:ACTIVATIONTYPE|IActivationFilter|AsyncIPipe|ITypeLibRegistration|HE?MF$|MSHCTX_CONTAINER|PROPVARIANT.__OBSOLETE' +
    '|CLSCTX_ACTIVATE_(?:ARM32|X86)|CLSCTX_ALLOW_LOWER|(?:APTTYPEQUALIFIER|CLSCTX|COMBND|EOAC)_RESERVED' +
    '|CLSCTX_(?:DO_NOT|SERVER_MUST)|COMGLB_PROPERTIES|GPS_(?:EXTRINSIC|VOLATILE|MASK)|IShellIconOverlayIdentifier|LPINSPECTABLE' +
    '|OLECMDID_(?:EXITFULL|ONBEFORE|SCROLL|SETFAV|SET_HOST|\\w+_BLOCKABLE)|E_BOUNDS|E_ILLEGAL_METHOD_CALL)',
);
/**
 * Where IDL and C differ in the SDK too: TCHAR is always wide, PROPVARIANT's six reserved bytes split otherwise, and
 * only C packs the shell's structs.
 */
const DIFFERENT_IN_C = /^(?:TCHAR$|PROPVAR_PAD|PROPVARIANT.wReserved|ITEMID|SHITEMID|SHELLDETAILS)/;

function declarations({ scope }) {
  const keys = Object.keys(JSON.parse(builtins.index));
  return keys.flatMap((key) => (key[0] === ' ' ? [] : (scope.lookup(key) ?? [])));
}

/** Pairs of a label and a constant expression that must be true. */
function claims(program) {
  const { scope, layout, constants, options } = program;
  const printer = new CPrinter(program);
  const found = [];
  const claimFields = (name, record, base) => {
    for (const { field, offset, size } of layout.record(record).fields) {
      const inner = field.type.kind === 'tag' ? field.type.definition : undefined;
      const path = record.encapsulated ? `${record.encapsulated.unionName}.${field.name}` : field.name;
      if (inner && /^(?:|n\d|brecVal|DUMMYUNIONNAME)$/.test(field.name)) claimFields(name, inner, base + offset);
      else if (field.name) {
        const sameSize = `sizeof(((${name} *)0)->${path}) == ${size}`;
        found.push([
          `${name}.${field.name}`,
          `__builtin_offsetof(${name}, ${path}) == ${base + offset} && ${sameSize}`,
        ]);
      }
    }
  };
  const claimMethods = (iface) => {
    const { name, home, pos } = iface;
    const slots = vtable(program, iface);
    const slotSize = pointerSize(options.target);
    const pointerTo = (target) => ({ kind: 'pointer', target, qualifiers: 0, home });
    const self = {
      kind: 'param',
      name: '',
      attrs: [],
      pos,
      type: pointerTo({ kind: 'named', name, qualifiers: 0, home, pos }),
    };
    found.push([name, `sizeof(${name}Vtbl) == ${slots.length * slotSize}`]);
    for (const method of vtableMethods(iface)) {
      const params = [self, ...method.type.params.map((param) => ({ ...param, name: '', attrs: [] }))];
      const type = pointerTo({ ...method.type, params, convention: 'stdcall' });
      const text = printer.declareAll([{ type, name: '' }]).replace(/\s+/g, ' ');
      const slot = `__builtin_offsetof(${name}Vtbl, ${cName(method)}) == ${slots.indexOf(method) * slotSize}`;
      const signature = `__builtin_types_compatible_p(__typeof__(((${name}Vtbl *)0)->${cName(method)}), ${text})`;
      found.push([`${name}.${cName(method)}`, slot], [`${name}.${cName(method)}()`, signature]);
    }
  };
  for (const item of declarations(program)) {
    const { name } = item;
    if (item.kind === 'interface') claimMethods(item);
    else if (item.kind === 'dispinterface') continue;
    else if (item.kind !== 'typedef')
      found.push([name, `(unsigned)(${name}) == ${BigInt.asUintN(32, constants.valueOf(item).value)}u`]);
    else {
      const { size, align } = layout.of(item.type);
      found.push([name, `sizeof(${name}) == ${size} && _Alignof(${name}) == ${align}`]);
      const type = program.types.of(item.type).type;
      if (type.kind === 'tag' && type.keyword !== 'enum') claimFields(name, scope.definitionOf(type), 0);
    }
  }
  for (const file of ['olectl.h', 'idispids.h', 'winerror.h']) {
    for (const [, name, value] of builtins.files[file].matchAll(/#define (DISPID\w+|[A-Z]\w+(?= [_\d])) (.*)/g))
      found.push([name, `${name} == ${value}`]);
  }
  return found;
}

describeWith(['gcc', 'gcc32', 'wineIdl'], 'against MinGW', () => {
  test.each([
    ['x64', TOOLS.gcc.program],
    ['win32', TOOLS.gcc32.program],
  ])('sizes, offsets, values, slots and signatures on %s', (target, gcc) => {
    const all = claims(load(IMPORTS, { target }));
    const lines = all.map(([, claim]) => `_Static_assert(${claim}, "");`);
    const cwd = scratch({ 'claims.c': `${INCLUDES}#line 1\n${lines.join('\n')}\n` });
    const { stderr } = spawn(
      gcc,
      ['-fsyntax-only', '-ftrack-macro-expansion=0', '-fno-diagnostics-show-caret', 'claims.c'],
      { cwd },
    );
    expect(stderr).not.toMatch(/fatal error/);
    const failed = new Set([...stderr.matchAll(/^claims\.c:(\d+):\d+: error/gm)].map(([, line]) => all[line - 1][0]));
    expect(all.length).toBeGreaterThan(4000);
    expect([...failed].filter((label) => !NOT_IN_MINGW.test(label) && !DIFFERENT_IN_C.test(label))).toEqual([]);
    expect(failed).toContain('TCHAR');
  });

  test('IIDs', () => {
    const cwd = scratch({ 'iids.c': `#define INITGUID\n${INCLUDES}` });
    const text = run(TOOLS.gcc.program, ['-E', '-P', 'iids.c'], { cwd });
    const theirs = new Map();
    for (const [, name, numbers] of text.matchAll(/\bIID_(\w+) = \{([^;]*)\}/g)) {
      const digits = numbers.match(/0x\w+/g)?.map((it, i) => it.slice(2).padStart([8, 4, 4][i] ?? 2, '0'));
      theirs.set(name, digits?.join('').toLowerCase());
    }
    // MinGW declares the DOM's IIDs without their values.
    const dom = readFileSync(`${TOOLS.wineIdl.path}/msxml.h`, 'latin1');
    for (const [, guid, name] of dom.matchAll(/MIDL_INTERFACE\("(.*)"\)\s*(\w+)/g))
      theirs.set(name, guid.replaceAll('-', ''));
    const interfaces = declarations(load(IMPORTS)).filter((item) => item.kind === 'interface');
    const wrong = interfaces.filter((iface) => guidOf(iface).replaceAll('-', '') !== theirs.get(iface.name));
    expect(interfaces.length).toBeGreaterThan(200);
    expect(wrong.map((iface) => iface.name).filter((name) => !NOT_IN_MINGW.test(name))).toEqual([]);
  });
});

test('every name that a built-in file uses comes with that file', () => {
  for (const [file, text] of Object.entries(builtins.files)) {
    if (!file.endsWith('.idl')) continue;
    const { reports } = compile({ 'copy.idl': text }, { emit: ['header'] });
    // Order is free in these files, since no header is made from them.
    expect(
      reports.filter((report) => /^unknown|not a known/.test(report.message)),
      file,
    ).toEqual([]);
  }
});
