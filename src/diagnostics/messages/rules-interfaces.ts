import { error, warning } from '../diagnostic';

/** COM and RPC interfaces as a whole. */
export const interfaceMessages = {
  missingUuid: error(2079, '{what} has no [uuid]'),
  objectWithoutUuid: warning(2079, 1, "COM interface '{name}' has no [uuid], so nothing can ask for it"),
  uuidOnLocal: warning(2080, 4, "local RPC interface '{name}' has no use for its [uuid]"),
  onlyCallbacks: error(2208, "interface '{name}' has only callbacks, so nothing can start a call"),
  noRemoteProcedures: warning(2231, 2, "interface '{name}' has no remote procedures, so it gets no stubs"),
  missingBase: error(2257, "COM interface '{name}' has no base; only IUnknown is a root"),
  objectWithoutBase: warning(2257, 2, "COM interface '{name}' has no base, so it has no QueryInterface"),
  wrongRoot: error(2257, "'{name}' needs a proxy, but its root is '{root}' and not IUnknown"),
  mustReturnHresult: error(
    2269,
    "method '{name}' must return HRESULT or SCODE, so that its proxy can report a failure",
  ),
  shouldReturnHresult: warning(2269, 1, "method '{name}' is not [local], so it should return HRESULT or SCODE"),
  duplicateUuid: error(2270, '{what} has the same uuid as {other}'),
  baseNotObject: error(2271, "the base '{base}' of '{name}' is an RPC interface, not a COM interface"),
  baseNotAsync: error(2272, "'{name}' has [async_uuid], so its base '{base}' needs one too"),
  callAsNotLocal: error(2274, "'{name}', which [call_as] names, must be a [local] procedure"),
  callAsUndefined: error(2275, "[call_as] names '{name}', which interface '{owner}' does not have"),
  callAsTwice: error(2285, "'{name}' already has a [call_as] twin"),
  callAsNotLocalMethod: error(2286, "'{name}', which [call_as] names, must be a [local] method"),
  versionOnObject: warning(2298, 1, "COM interface '{name}' ignores [version]; a new version is a new interface"),
  picklingInObject: error(2300, '[{name}] serializes RPC procedures and types, not COM methods'),
  rpcOnlyOnMethod: error(2304, '[{name}] is for RPC procedures, not the methods of a COM interface'),
  rpcOnlyOnInterface: warning(2305, 1, '[{name}] is for RPC interfaces, and a COM interface ignores it'),
  adviseSinkBase: warning(
    2365,
    1,
    "'{name}' should not derive from '{base}', whose calls COM treats in a way of its own",
  ),
  asyncCorrelation: error(
    2372,
    "[out] parameter '{name}' depends on '{other}', which its Finish_ method does not have",
  ),
  localWithoutCallAs: warning(
    2392,
    2,
    "[local] method '{name}' has no [call_as] twin, so a call through a proxy fails",
  ),
};
