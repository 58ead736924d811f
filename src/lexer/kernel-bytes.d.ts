/** The WebAssembly that the build makes from `src/kernel/`. */
export function kernelBytes(): Uint8Array<ArrayBuffer>;
