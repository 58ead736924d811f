import { error, warning } from '../diagnostic';

/** Switches, response files and writing. */
export const commandLineMessages = {
  noInput: error(1000, 'no input file is named'),
  unknownSwitch: error(1008, 'unknown switch {name}'),
  switchRefused: error(1010, '{name} is not supported: {reason}'),
  missingArgument: error(1011, '{name} needs {expected}'),
  badArgument: error(1012, "{name} takes {expected}, not '{found}'"),
  cannotOpenResponse: error(1020, 'cannot read the response file {path}'),
  nestedResponse: error(1023, 'a response file cannot name another: {path}'),
  cannotWrite: error(2212, 'cannot write {path}: {reason}'),
  contradiction: error(2338, '/osf turns off what /ms_ext asks for'),
  switchIgnored: warning(7050, 2, '{name} is ignored: {reason}'),
  oneInputOnly: error(7051, '{name} names one file, so it takes one input'),
  sameStem: error(7052, '{first} and {second} would write the same files'),
  internalError: error(7053, 'internal error, please report it: {reason}'),
};
