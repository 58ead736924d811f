import { attributeMessages } from '../../src/diagnostics/messages/rules-attributes';
import { guid } from '../support/compile';
import { com, dispinterface, library, rpc, testMessages, withAcf } from '../support/rules';

const start = 'typedef [unique] long *Level; void Start([in] handle_t h);';

testMessages(attributeMessages, {
  badEntry: library('[dllname("k.dll")] module M { [entry(0)] long Boil(); }'),
  unknownAttribute: com('[propgte] HRESULT Level([out] long *level);'),
  attributeArguments: com('[id] HRESULT Boil();'),
  accessorOnData: dispinterface('', '[id(1), propget] long level;'),
  twoAccessors: com('[propget, propput] HRESULT Level([in, out] long *level);'),
  callModes: rpc(`${start} [callback, idempotent] void Done(void);`),
  badEndpoint: rpc(start, 'endpoint("ncalrpc")'),
  misplacedAttribute: com('[in] HRESULT Boil();'),
  ignoredAttribute: library(`[uuid(${guid(2)}), oleautomation] dispinterface D { properties: methods: }`),
  undocumentedOnConstant: library('module M { [hidden] const long Most = 1; }'),
  badAllocateMode: withAcf(rpc(start), 'typedef [allocate(some_nodes)] Level;'),
  lengthAndLast: com('HRESULT Fill([in] long n, [in, length_is(n), last_is(n)] long a[9]);'),
  sizeAndMax: com('HRESULT Fill([in] long n, [in, size_is(n), max_is(n)] long *a);'),
  duplicateAttribute: rpc(start, 'version(1.0), version(2.0)'),
  acfAttributeInIdl: rpc(start, 'explicit_handle'),
  badVersion: rpc(start, 'version(1.65536)'),
  twoPointerKinds: com('HRESULT Fill([in, ref, unique] long *a);'),
  notImplemented: withAcf(rpc(start), 'typedef [out_of_line] Level;'),
  handleAndContext: 'typedef [handle, context_handle] long *H;',
  redundantAttribute: rpc('void Fill([in, in] long a);'),
  allocateConflict: withAcf(rpc(start), 'typedef [allocate(all_nodes, single_node)] Level;'),
  twoBindings: withAcf(rpc(start), '', 'auto_handle, explicit_handle'),
  codeAndNoCode: withAcf(rpc(start), '[code, nocode] Start();'),
  oldOptimizeI1: withAcf(rpc(start), '[optimize("i1")] Start();'),
  oldOptimizeI2: withAcf(rpc(start), '[optimize("i2")] Start();'),
  badOptimize: withAcf(rpc(start), '[optimize("fast")] Start();'),
  emptyRange: com('HRESULT Fill([in, range(3, 2)] long a);'),
  conflictingAttributes: withAcf(rpc(start), '', 'strict_context_handle, type_strict_context_handle'),
  readonlyMethod: com('[readonly] HRESULT Boil();'),
  widlAttribute: library(`[uuid(${guid(2)}), threading(both)] coclass Kettle { interface IUnknown; }`),
});
