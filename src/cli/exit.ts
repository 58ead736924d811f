export const enum Exit {
  Done = 0,
  InputErrors = 1,
  WrongCommand = 2,
  /** Never the process's: the classic bundle has printed nothing, and the one with the Windows Runtime is to run. */
  NeedsRuntime = -1,
}
