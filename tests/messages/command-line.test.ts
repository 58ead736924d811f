import { expect, test, vi } from 'vitest';
import { runJob } from '../../src/cli/job';
import { commandLineMessages } from '../../src/diagnostics/messages/command-line';
import { midlc, scratch } from '../support/tools';

const files = { 'a.idl': '', 'b.idl': '', 'sub/a.idl': '', 'outer.rsp': '@inner.rsp' };

/** For each message, a command line that gives it and its exit status. */
const cases = {
  noInput: ['/nologo', 2],
  unknownSwitch: ['/bogus a.idl', 2],
  switchRefused: ['/env ia64 a.idl', 2],
  missingArgument: ['a.idl /out', 2],
  badArgument: ['/Zp3 a.idl', 2],
  cannotOpenResponse: ['@gone.rsp', 2],
  nestedResponse: ['@outer.rsp', 2],
  cannotWrite: ['/out b.idl/in a.idl', 1],
  contradiction: ['/osf /ms_ext a.idl', 2],
  switchIgnored: ['/W2 /savePP a.idl', 0],
  oneInputOnly: ['/h x.h a.idl b.idl', 2],
  sameStem: ['a.idl sub/a.idl', 2],
};

const { internalError, ...others } = commandLineMessages;

test.each(Object.entries(others))('%s', (id, { code }) => {
  const [line, status] = cases[id];
  expect(midlc(line.split(' '), scratch(files))).toMatchObject({
    status,
    stderr: expect.stringContaining(`MIDL${code}`),
  });
});

test('internalError', () => {
  const session = {
    builtins: {},
    finder: { find: vi.fn().mockImplementation(() => null.fault) },
    searchPath: () => [],
  };
  expect(runJob(session, 'a.idl', 'none')).toMatchObject({
    ok: false,
    reports: [{ code: internalError.code, file: 'a.idl' }],
  });
});
