import { error, warning } from '../diagnostic';

/** What proxies and stubs cannot express. */
export const ndrMessages = {
  recordTooBig: error(2220, "'{name}' has {size} bytes, and a format string describes at most 65535"),
  formatStringTooBig: error(2379, "the format strings outgrow their 16-bit offsets at '{name}'"),
  stackTooBig: error(2381, "the parameters of '{name}' take {size} bytes of stack, and the limit is 65535"),
  elementTooBig: error(2383, "an element of '{name}' has {size} bytes, and the limit is 65535"),
  cannotMarshal: error(7201, "'{name}' cannot be marshalled: {reason}"),
  badCorrelation: error(7202, 'a stub cannot evaluate this [{attribute}]: {reason}'),
  tooManyForStubs: error(7203, "'{name}' has more than {limit} {what}, which is all that a stub can describe"),
  needsNewerTarget: error(7204, '{feature} needs /target NT{version} or later'),
  outerBoundOnly: warning(
    7205,
    1,
    "the stubs send the bounds of only the first dimension of '{name}', so a peer built by midl.exe may not read it",
  ),
  ndr20Alone: warning(7206, 2, "'{name}' gets NDR 2.0 alone: there is no NDR64 for {form}"),
  noNdr64: error(7207, "'{name}' cannot have /protocol ndr64: there is no NDR64 for {form}"),
  noEffect: warning(7209, 1, '[{attribute}] has no effect on {what}'),
  harmlessNoEffect: warning(7210, 3, '[{attribute}] changes nothing for {what}'),
  narrowEnumTag: warning(
    7211,
    2,
    "'{name}' is sent in 16 bits, as by midl.exe: [v1_enum] holds only where the type is named '{typedef}'",
  ),
  ndr64OnWin32: error(7208, '/protocol ndr64 needs /env x64 or /env arm64'),
};
