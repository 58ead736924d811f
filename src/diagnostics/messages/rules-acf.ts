import { error, warning } from '../diagnostic';

/** The attributes of an application configuration file. */
export const acfMessages = {
  commStatusBoth: error(2050, "'{name}' has [comm_status] on both its result and a parameter"),
  byteCountNotOut: error(2061, "[byte_count] needs an [out] pointer, and '{name}' is not one"),
  byteCountConformant: error(2062, "'{name}' points to something of no fixed size, so it cannot have [byte_count]"),
  byteCountDirection: error(
    2063,
    "[byte_count] needs an [out]-only buffer and an [in]-only count, and '{name}' is not that",
  ),
  byteCountType: error(2064, "the byte count '{name}' must be an integer"),
  byteCountSized: error(2065, "'{name}' has a size or a length already, so it cannot have [byte_count]"),
  statusTwice: error(2069, "'{name}' has [{attribute}] on more than one parameter"),
  statusNotOut: error(2070, "'{name}' has [{attribute}], so it must be an [out]-only pointer"),
  statusType: error(2097, "'{name}' has [{attribute}], so it must point to error_status_t"),
  statusResult: error(2097, "'{name}' has [{attribute}], so it must return error_status_t"),
  localInAcf: error(2098, "'{name}' is [local], so it has no stub for the ACF to configure"),
  allocateNotPointer: error(2158, "'{name}' is not a pointer to data, so it cannot have [allocate]"),
  implicitContext: error(2210, 'a context handle cannot be the [implicit_handle]'),
  allocateConverted: error(2223, "'{name}' travels as another type, so it cannot have [allocate]"),
  allocateReachesUser: error(
    2223,
    "'{name}' leads to a type with marshalling routines of its own, so it cannot have [allocate]",
  ),
  implicitUndefined: warning(2225, 1, "the IDL does not define '{name}', so it is taken to be a [handle] type"),
  allocateHandle: error(2227, "'{name}' is a handle, so it cannot have [allocate]"),
  noCodeOnServer: warning(2230, 2, 'a server stub has every procedure, so it ignores [nocode]'),
  faultStatusBoth: error(2245, "'{name}' has [fault_status] on both its result and a parameter"),
  allNodesInOut: warning(
    2248,
    1,
    "'{name}' is [in, out] and [allocate(all_nodes)], so the memory passed in is never freed",
  ),
  implicitNotHandle: error(2264, 'the type of an [implicit_handle] must be handle_t or have [handle]'),
  picklingAutoHandle: error(2276, '[encode] and [decode] need an explicit or implicit handle, not [auto_handle]'),
  picklingConformant: error(2278, "'{name}' has no fixed size, so it cannot be serialized on its own"),
  emptyAcfTypedef: warning(2307, 1, "the ACF gives '{name}' no attributes, so this line has no effect"),
  picklingPipe: error(2342, "'{name}' is a pipe, which cannot be serialized"),
  asyncAutoHandle: error(2357, "'{name}' is [async], so it needs a binding handle other than [auto_handle]"),
  oneWayStatus: error(
    2358,
    "'{name}' gets no reply, so its error_status_t needs both [comm_status] and [fault_status]",
  ),
  serializeNotContext: error(2378, "[{attribute}] is for context handles, and '{name}' is not one"),
  picklingOpenStruct: error(2465, "'{name}' ends in a conformant array, so it cannot be serialized on its own"),
  asyncPipeByValue: error(2388, "'{name}' is the pipe of an [async] procedure, so it must be passed by pointer"),
};
