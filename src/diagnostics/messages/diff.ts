import { error, warning } from '../diagnostic';

/** Comparing two versions, and the library API. */
export const diffMessages = {
  nothingToCompare: error(7401, '{path} has no library block to compare with a type library'),
  sharedInput: warning(7402, 1, 'both sides read {path}, so a change in it cannot show'),
  outsideLibrary: warning(7403, 1, 'what the type library does not hold is not compared: {names}'),
  otherPointerSize: warning(7404, 1, 'one library is for 32 bits and the other for 64, so offsets are not compared'),
  importNotCompared: warning(7405, 1, 'cannot find {path}, so a change in its types cannot show'),
  notASwitch: error(7406, "'{word}' does not belong among the switches"),
};
