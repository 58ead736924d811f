import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { compareHeaders, findPairs } from '../../scripts/headers/corpus';
import { defaultOptions } from '../../src/options';
import { TOOLS } from '../support/environment';
import { describeWith, scratch } from '../support/tools';

const WINE = '/usr/include/wine/wine';
const WINE_DIRS = [`${WINE}/windows`, `${WINE}/msvcrt`, `${WINE}/..`];
const clang = (dirs) => [
  'clang',
  '--target=x86_64-w64-mingw32',
  '-ferror-limit=0',
  '-fno-caret-diagnostics',
  ...dirs.map((dir) => `-I${dir}`),
];

const problemsOf = (verdicts) =>
  Object.fromEntries(verdicts.filter((it) => it.status !== 'same').map((it) => [basename(it.file), it.problems]));
const probedIn = (verdicts) => verdicts.reduce((sum, it) => sum + (it.probed ?? 0), 0);

describeWith(['wineIdl', 'directxIdl', 'clang', 'gcc'], 'headers that Debian ships beside their IDL', () => {
  test("libwine-dev's have our vtables, GUIDs, types, layouts and values", { timeout: 400_000 }, async () => {
    const options = {
      ...defaultOptions,
      includeDirs: WINE_DIRS,
      char: 'ascii7',
      macros: [{ name: '__WIDL__', value: '1' }],
    };
    const all = await compareHeaders(findPairs([`${WINE}/windows`, WINE]), options, clang(WINE_DIRS));
    const classic = all.filter((it) => it.status !== 'winrt');
    expect(classic.length).toBeGreaterThanOrEqual(227);
    expect(probedIn(classic)).toBeGreaterThan(70_000);
    // Both are widl's faults: it drops the `u` of `~0u`, and the `#pragma pack` of pshpack2.h.
    const { 'textstor.idl': unsigned, 'wmsdkidl.idl': packed, ...others } = problemsOf(classic);
    expect(others).toEqual({});
    expect(unsigned).toEqual(['differs: TS_DEFAULT_SELECTION']);
    expect(
      packed.filter(
        (it) => !/WM_STREAM_PRIORITY_RECORD|WMT_TIMECODE_EXTENSION_DATA|WMStreamPrioritizationRecord/.test(it),
      ),
    ).toEqual([]);
  });

  test("directx-headers-dev's do too", async () => {
    const dir = TOOLS.directxIdl.path;
    // Only libwine-dev has d3d11on12.idl here. Away from its folder, that imports DirectX's d3d12.idl and not Wine's.
    const apart = scratch({ 'd3d11on12.idl': readFileSync(`${WINE}/windows/d3d11on12.idl`) });
    const options = { ...defaultOptions, includeDirs: [dir, apart, ...WINE_DIRS], char: 'ascii7' };
    const verdicts = await compareHeaders(findPairs([dir]), options, clang([dir]));
    expect(verdicts).toHaveLength(5);
    expect(problemsOf(verdicts)).toEqual({});
    expect(probedIn(verdicts)).toBeGreaterThan(9000);
  });
});
