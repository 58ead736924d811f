import { expect, test } from 'vitest';
import { frontEndMessages } from '../../src/diagnostics/messages/front-end';
import { compile, guid } from '../support/compile';

const rpc = `[uuid(${guid(1)})] interface Pump { void Start([in] handle_t h); }`;
const object = (n, rest) => `[object, uuid(${guid(n)})] interface ${rest} {}`;

/** For each message, the arguments of a `compile` that gives it. */
const cases = {
  cannotOpenInput: [rpc, { acf: 'gone.acf' }],
  tooDeep: [
    {
      'a.idl': 'import "b.idl";',
      // Which input exhausts the stack depends on the engine, so here the bytes do it when they are looked at.
      'b.idl': new Proxy(new Uint8Array(1), {
        get: function recurse() {
          return recurse() + 1;
        },
      }),
    },
  ],
  recursiveDefinition: ['const long A = B; const long B = A; module M { const long C = A; } enum { X = C };'],
  undefinedSymbol: ['module M { const long C = Missing; } enum { X = C };'],
  unknownType: ['typedef Missing X;'],
  acfUnknownType: [{ 'a.idl': rpc, 'a.acf': 'interface Pump { typedef [allocate(all_nodes)] Missing; }' }],
  acfUnknownInterface: [{ 'a.idl': rpc, 'a.acf': 'interface Other {}' }],
  acfUnknownMethod: [{ 'a.idl': rpc, 'a.acf': 'interface Pump { [nocode] Stop(); }' }],
  acfUnknownParam: [{ 'a.idl': rpc, 'a.acf': 'interface Pump { Start([force_allocate] other); }' }],
  syntax: ['typedef long;'],
  tooManyErrors: [Array.from({ length: 300 }, (_, i) => `typedef Missing${i} T${i};`).join('\n')],
  unknownPragma: ['#pragma pack(3)'],
  divideByZero: ['#if 1 / 0\n#endif'],
  constantExpected: ['module M { const long C = "a" + 1; } enum { X = C };'],
  badGuid: ['[uuid(1234)] interface I {}'],
  guidNotHex: ['[uuid(7b1d0001-52aa-4c3e-9d1O-6e0f4a8c2b77)] interface I {}'],
  badCharacter: ["const char C = '';"],
  unterminatedComment: ['/* open'],
  unterminatedString: ['cpp_quote("open)\n'],
  constantTooBig: ['#if 0x10000000000000000\n#endif'],
  badNumber: ['const long N = 12ab;'],
  unexpectedEnd: ['interface I {'],
  incompleteType: [`interface IBase; ${object(1, 'I : IBase')}`],
  circularInterface: [`interface IB; ${object(1, 'IA : IB')} ${object(2, 'IB : IA')} ${object(3, 'IC : IB')}`],
  multipleConventions: ['long __cdecl __stdcall F(void);'],
  packPopWithoutPush: ['#pragma pack(pop)'],
  defaultArgument: ['long F(long a = 1);'],
  badMidlPragma: ['midl_pragma warning(off: 2111)'],
  fileNotFound: ['import "sapi.idl";'],
  unreadableFile: [
    {
      'a.idl': 'import "b.idl";',
      get 'b.idl'() {
        throw new Error('permission denied');
      },
    },
  ],
  limitExceeded: [`const long N = ${'('.repeat(300)}1${')'.repeat(300)};`],
  badDirective: ['#endif'],
  errorDirective: ['#error stop'],
  warningDirective: ['#warning careful'],
  macroRedefined: ['#define A 1\n#define A 2'],
  macroArguments: ['#define F(x) x\nF(1'],
  macroArgumentCount: ['#define F(x, y)\nF(1)'],
  winRtNotSupported: ['interface IBox<T> {}'],
  notText: [new Uint8Array([77, 83, 70, 84, 2, 0, 1, 0, 65])],
  outputClash: [rpc, { outputNames: { header: 'test.idl' } }],
  notAnInterface: [`typedef long Base; ${object(1, 'I : Base')}`],
};

test.each(Object.entries(frontEndMessages))('%s', (id, message) => {
  const [source, options] = cases[id];
  expect(compile(source, { warningLevel: 4, ...options }).codes).toContain(message.code);
});
