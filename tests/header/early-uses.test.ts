import { expect, test } from 'vitest';
import { compile, compileOk } from '../support/compile';
import { library, rpc } from '../support/rules';
import { describeWith, gcc, gxx, scratch } from '../support/tools';

const TYPES = `typedef Inner Value;
typedef struct { long count; [size_is(count)] Value *items; PLater later; } List;
typedef struct _Inner { List list; } Inner;
typedef struct { long n; } Later, *PLater;`;

describeWith(['gcc', 'gxx'], "a struct's typedef that is used before its definition", () => {
  test('is declared ahead for C and C++', () => {
    const { files, reports } = compileOk(rpc(`${TYPES} void Send([in] handle_t h, [in] Value *value);`));
    expect(reports).toEqual([]);
    const dir = scratch({ ...files, 'a.cpp': '#include "test.h"' });
    gcc(['-fsyntax-only', 'test_c.c'], dir);
    gxx(['-fsyntax-only', 'a.cpp'], dir);
  });
});

test('in a library too, without a warning', () => {
  const { header, reports } = compileOk(library(TYPES));
  expect(reports).toEqual([]);
  expect(header).toMatch(/typedef struct _Inner Inner;.*Inner Value;/s);
});

test.each([
  'typedef Later *P; struct A { Later held[2]; }; typedef struct { long n; } Later;',
  'typedef Later Row[2]; typedef struct { long n; } Later;',
  'typedef Later *P; typedef enum { A } Later;',
])('no declaration ahead would do for %s', (source) => {
  expect(compile(source).codes).toEqual([2011]);
});
