/** The stubs of the features that Wine lacks compile cleanly for each target, and need only the routines they should. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, gcc, gcc32, run } from '../support/tools';
import { copyOf, generate } from './programs';

const SOURCES = ['features_c.c', 'features_s.c', 'features_p.c'];
const STRICT = ['-Wall', '-Wextra', '-Werror', '-DWIN32_LEAN_AND_MEAN'];

const words = (text) => text.trim().split(/\s+/);

function generated(...switches) {
  const dir = copyOf(join(__dirname, 'build'));
  generate([...switches, 'features.idl'], dir);
  return dir;
}

function symbols(dir, object, which) {
  const names = run('x86_64-w64-mingw32-nm', [which, '--extern-only', '--just-symbols', object], { cwd: dir }).split(
    '\n',
  );
  return names.filter((name) => name && !/^(__imp_|\.refptr|Ndr|Rpc|mem)/.test(name)).sort();
}

describeWith(['gcc', 'gcc32', 'clang'], 'stubs', () => {
  test('build for x64, with prefixes and a table of managers', () => {
    const dir = generated('/prefix', 'client', 'c_', 'server', 's_', '/use_epv');
    gcc([...STRICT, '-c', ...SOURCES], dir);
    expect(symbols(dir, 'features_c.o', '--defined-only')).toEqual(
      words(`
        RecordPointer_AlignSize RecordPointer_Decode RecordPointer_Encode RecordPointer_Free Small_AlignSize
        Small_Decode Small_Encode Small_Free c_Begin c_Compute c_Fetch c_Grid c_Hint c_Ping c_Remote c_Save c_Stream
        c_StreamLater c_Translate c_features_v1_11_c_ifspec c_pickles_v0_0_c_ifspec features_place`),
    );
    expect(symbols(dir, 'features_c.o', '--undefined-only')).toEqual(
      words(`
        List_free_inst List_free_xmit List_from_xmit List_to_xmit MIDL_user_allocate MIDL_user_free Place_bind
        Place_unbind ServerName_bind ServerName_unbind WireTime_free_inst WireTime_free_local WireTime_from_local
        WireTime_to_local c_Progress`),
    );
    expect(symbols(dir, 'features_s.o', '--defined-only')).toEqual(
      words(`
        s_Progress s_features_v1_11_s_ifspec s_pickles_v0_0_s_ifspec`),
    );
    expect(symbols(dir, 'features_s.o', '--undefined-only')).toEqual(
      words(`
        Fetch_notify_flag List_free_inst List_free_xmit List_from_xmit List_to_xmit MIDL_user_allocate
        MIDL_user_free Session_rundown Translate_notify WireTime_free_inst WireTime_free_local WireTime_from_local
        WireTime_to_local s_Begin s_Compute s_Fetch s_Grid s_Hint s_Ping s_Remote s_Stream s_StreamLater s_Translate
        s_Unused`),
    );
  });

  test('build for win32, with the old names', () => {
    const dir = generated('/win32', '/oldnames', '/use_epv', '/no_default_epv');
    gcc32([...STRICT, '-c', ...SOURCES], dir);
    expect(symbols(dir, 'features_s.o', '--defined-only')).toEqual(
      words(`
        _Progress _features_ServerIfHandle _pickles_ServerIfHandle`),
    );
  });

  test('build for arm64', () => {
    const dir = generated('/arm64');
    const target = ['--target=aarch64-w64-mingw32', '-isystem', '/usr/share/mingw-w64/include'];
    run('clang', [...target, ...STRICT, '-c', ...SOURCES], { cwd: dir });
    expect(readFileSync(join(dir, 'features_p.o'), 'latin1')).toContain('features_ProxyFileInfo');
  });
});
