import { expect, test } from 'vitest';
import { guid } from '../support/compile';
import { describeWith } from '../support/tools';
import { sltgSample } from './sltg-sample';
import { built, decompile, dump, library, tlbOf } from './support';

test('decompiles', () => {
  const { text } = decompile(sltgSample());
  expect(text.slice(text.indexOf('[uuid')).replace(/\s+/g, ' ').trim()).toBe(
    `[uuid(${guid(0)}), version(1.2), lcid(0x0407), helpstring("Café")] library Old {
      importlib("stdole32.tlb");
      typedef enum Heat { Cold = 5, Hot = -70000 } Heat;
      typedef struct Level { short mark; long *next; } Level;
      typedef [public] long Litres;
      [odl, uuid(${guid(1)}), hidden] interface IKettle : IUnknown {
        [helpstring("Boils water")] HRESULT Boil([in, out] Level *state, [in, optional] VARIANT extra);
        [id(7), propget, bindable, hidden] HRESULT Depth([out, retval] double *result);
      };
      [uuid(${guid(2)})] dispinterface DKettle { properties: [id(3), readonly] BSTR Title; methods: };
      [uuid(${guid(3)}), helpstring("Boils water")] coclass Kettle {
        [default] interface IKettle; [default, source] dispinterface DKettle;
      };
    };`.replace(/\s+/g, ' '),
  );
});

test('serves importlib', () => {
  const source = library(
    `importlib("old.tlb"); [odl, uuid(${guid(9)})] interface INew : IKettle { HRESULT F([defaultvalue(Hot)] Heat h); }`,
  );
  const [func] = built({ 'a.idl': source, 'old.tlb': sltgSample() }).types[0].funcs;
  expect([func.slot, func.params[0].defaultValue.value]).toEqual([5, -70000]);
});

describeWith(['wine', 'gcc'], 'oleaut32', () => {
  test('finds the same members in the sample as in what it decompiles to', () => {
    const ours = tlbOf(decompile(sltgSample()).text, { target: 'win32' });
    // In SLTG, Wine does not scale vtable offsets, reads no member's help, and types an enum's constants differently.
    const members = (text) =>
      text
        .match(/^ +(?:func|param|var) .*/gm)
        .map((line) => line.replace(/ vft=\d+| help=".*?"|(?<=value=)vt\d+/g, ''));
    const [expected, actual] = dump({ 'old.tlb': sltgSample(), 'new.tlb': ours }).map(members);
    expect(expected).toHaveLength(10);
    expect(actual).toEqual(expected);
  });
});
