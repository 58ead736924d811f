/** Strings and file names stay text: none of them can end a comment or a literal in the generated C. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { com, library, rpc } from '../support/rules';
import { describeWith, gcc, midlc, scratch } from '../support/tools';

const AWKWARD = String.raw`*/ LEAKED /* \" LEAKED \\ \n LEAKED ??/ %s // \\`;

const source = `${com(`[helpstring("${AWKWARD}")] HRESULT Boil([in, defaultvalue("${AWKWARD}")] BSTR use);`, `helpstring("${AWKWARD}")`)}
  ${rpc('void Start([in] handle_t h);', `endpoint("ncacn_np:[${AWKWARD}]")`).replace(guid(1), guid(2))}
  const char *Motto = "${AWKWARD}";
  ${library(`interface IKettle; [dllname("${AWKWARD}")] module M { const LPSTR Note = "${AWKWARD}"; [entry("${AWKWARD}")] void Stir(); }`, `helpstring("${AWKWARD}")`)}`;

describeWith(['gcc'], 'generated C', () => {
  test.each(['a b', "l'été (2)", '1st-try.v2', 'a*', 'x??-y'])(
    'of %s.idl compiles, with every string inside its literal',
    (stem) => {
      const { files } = compileOk({ [`dir*/${stem}.idl`]: source });
      const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
      const cwd = scratch(files);
      // This strips the comments and follows no directive.
      for (const name of sources) {
        const code = gcc(['-E', '-P', '-fpreprocessed', '-dD', `./${name}`], cwd);
        expect(code.replace(/"(?:\\.|[^"\\\n])*"/g, ''), name).not.toContain('LEAKED');
      }
      const header = gcc(['-E', '-P', '-fpreprocessed', '-dD', '-xc', `./${stem}.h`], cwd);
      expect(header).toContain(`"${AWKWARD}"`);
      expect(header.replace(/"(?:\\.|[^"\\\n])*"/g, '')).not.toContain('LEAKED');
      gcc(['-fsyntax-only', '-DWIN32_LEAN_AND_MEAN', `./${stem}_p.c`], cwd);
    },
  );
});

test.each(['a"b', 'a\nb'])('a name that no #include can hold is refused: %j', (stem) => {
  expect(compile({ [`${stem}.idl`]: com('') }).codes).toEqual([7105]);
  expect(compile({ 'a.idl': com('') }, { outputNames: { header: `${stem}.h` } }).codes).toEqual([7105]);
});

test('a library decompiles to IDL that holds the same strings', () => {
  const dir = scratch({ 'a.tlb': compileOk(source).tlb });
  const { stdout } = midlc(['decompile', 'a.tlb'], dir);
  expect(stdout.replace(/"(?:\\.|[^"\\\n])*"/g, '')).not.toContain('LEAKED');
  expect(compileOk(stdout, { emit: ['tlb'] }).tlb).toEqual(new Uint8Array(readFileSync(join(dir, 'a.tlb'))));
});

test.skipIf(process.platform === 'win32')('a depfile escapes what Make would read', () => {
  const dir = scratch({ 'a b.idl': '#include "$(x) #1:2.h"', '$(x) #1:2.h': '' });
  expect(midlc(['--depfile', 'a.d', 'a b.idl'], dir).status).toBe(0);
  expect(readFileSync(join(dir, 'a.d'), 'utf8')).toBe('a\\ b.h: a\\ b.idl \\\n  $$(x)\\ \\#1\\:2.h\n');
});
