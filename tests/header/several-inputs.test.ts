import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { nodeHost } from '../../src/cli/node-host';
import { compileFile, contentOf } from '../../src/compile';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { scratch } from '../support/tools';

test('an input that an earlier one imported keeps its cpp_quote', () => {
  const dir = scratch({
    'first.idl': 'import "second.idl";\ntypedef Flag Other;\n',
    'second.idl': 'cpp_quote("#if 0")\ntypedef long Flag;\ncpp_quote("#endif")\n',
  });
  const session = new Session(nodeHost, { ...defaultOptions, emit: new Set(['header']) }, builtins);
  expect(compileFile(session, join(dir, 'first.idl')).ok).toBe(true);
  const { outputs } = compileFile(session, join(dir, 'second.idl'));
  expect(String(contentOf(outputs[0]))).toContain('#if 0');
});
