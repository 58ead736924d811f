/** Inputs that grow in one way each. Every one is compiled to all its outputs. */

export interface Growth {
  /** The smaller of the two sizes. */
  readonly size: number;
  files(size: number): Record<string, string>;
}

const guid = (n: number): string => `${n.toString(16).padStart(8, '0')}-52aa-4c3e-9d10-6e0f4a8c2b77`;
const times = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');
const library = (body: string): string => `[uuid(${guid(0)})] library Grown { importlib("stdole2.tlb");\n${body}\n}`;
const method = (i: number): string =>
  `[id(${i + 1})] HRESULT Method${i}([in] long a, [in] BSTR b, [out, retval] VARIANT *c);`;
const dual = (i: number, methods: number): string =>
  `[object, dual, uuid(${guid(i + 1)})] interface I${i} : IDispatch {\n${times(methods, method)}\n}`;
const main = (text: string): Record<string, string> => ({ 'main.idl': `import "oaidl.idl";\n${text}\n` });

export const growths: Readonly<Record<string, Growth>> = {
  interfaces: { size: 500, files: (size) => main(library(times(size, (i) => dual(i, 5)))) },
  // A type library has 16 bits for a vtable offset, which bounds the methods of one interface.
  methods: { size: 400, files: (size) => main(library(times(10, (i) => dual(i, size)))) },
  'remote methods': {
    size: 100,
    files: (size) =>
      main(
        `[object, uuid(${guid(1)})] interface I : IUnknown {\n${times(size, (i) => `HRESULT M${i}([in] long n, [in, size_is(n)] short *a);`)}\n}`,
      ),
  },
  types: {
    size: 1500,
    files: (size) =>
      main(
        library(
          times(
            size,
            (i) =>
              `typedef enum E${i} { A${i}, B${i} } E${i};\ntypedef struct S${i} { E${i} e; ${i ? `S${i >> 1} *up;` : ''} } S${i};`,
          ),
        ),
      ),
  },
  macros: {
    size: 10_000,
    files: (size) =>
      main(
        times(
          size,
          (i) => `#define M${i}(x) (${i < 100 ? 'x' : `M${i % 100}(x)`} + ${i})\nconst long C${i} = M${i}(1);`,
        ),
      ),
  },
  files: {
    size: 100,
    files: (size) =>
      Object.fromEntries(
        Array.from({ length: size }, (_, i) => [`f${i}.idl`, `import "oaidl.idl";\n${dual(i, 10)}\n`]),
      ),
  },
};
