import { acfMessages } from '../../src/diagnostics/messages/rules-acf';
import { rpc, testMessages, withAcf } from '../support/rules';

const TYPES = `
  typedef long Count;
  typedef [string] char Row[];
  typedef long *Level;
  typedef struct Open { long n; [size_is(n)] long a[]; } Open;
  typedef [context_handle] void *Context;
  typedef [transmit_as(long)] short *Sent;
  typedef pipe long Pipe;`;

const call = (params, acf, attrs) =>
  withAcf(rpc(`${TYPES} error_status_t Call([in] handle_t h, ${params});`), acf, attrs);
const acf = (body, attrs) => call('[in] long n', body, attrs);
const counted = (params) => call(params, 'Call([byte_count(n)] a);');
const status = '[out] error_status_t *a';

testMessages(acfMessages, {
  commStatusBoth: call(status, '[comm_status] Call([comm_status] a);'),
  byteCountNotOut: counted('[in] long n, [in] long *a'),
  byteCountConformant: counted('[in] long n, [out] Row *a'),
  byteCountDirection: counted('[in] long n, [in, out] long *a'),
  byteCountType: counted('[in] float n, [out] long *a'),
  byteCountSized: counted('[in] long n, [out, size_is(n)] long *a'),
  statusTwice: call(status, 'Call([comm_status] a, [comm_status] extra);'),
  statusNotOut: call('[in, out] error_status_t *a', 'Call([fault_status] a);'),
  statusType: call('[out] short *a', 'Call([fault_status] a);'),
  statusResult: withAcf(rpc('double Call([in] handle_t h);'), '[comm_status] Call();'),
  allocateReachesUser: withAcf(
    rpc('typedef [wire_marshal(long)] short W; typedef struct { W w; } *P;'),
    'typedef [allocate(all_nodes)] P;',
  ),
  localInAcf: withAcf(rpc('[local] void Call(void);'), '[nocode] Call();'),
  allocateNotPointer: acf('typedef [allocate(all_nodes)] Count;'),
  implicitContext: acf('', 'implicit_handle(Context c)'),
  allocateConverted: acf('typedef [allocate(all_nodes)] Sent;'),
  implicitUndefined: acf('', 'implicit_handle(Binding b)'),
  allocateHandle: acf('typedef [allocate(dont_free)] Context;'),
  noCodeOnServer: acf('[nocode] Call();'),
  faultStatusBoth: call(status, '[fault_status] Call([fault_status] a);'),
  allNodesInOut: call('[in, out] Level *a', 'typedef [allocate(all_nodes)] Level;'),
  implicitNotHandle: acf('', 'implicit_handle(Count c)'),
  picklingAutoHandle: acf('[encode] Call();', 'auto_handle'),
  picklingConformant: acf('typedef [encode] Row;'),
  emptyAcfTypedef: acf('typedef Count;'),
  picklingPipe: call('[in] Pipe p', '[encode] Call();'),
  asyncAutoHandle: withAcf(rpc('void Call([in] long n);'), '[async] Call();'),
  oneWayStatus: withAcf(rpc('[maybe] error_status_t Call([in] handle_t h);'), '[comm_status] Call();'),
  serializeNotContext: acf('typedef [context_handle_serialize] Level;'),
  picklingOpenStruct: acf('typedef [encode] Open;'),
  asyncPipeByValue: call('[in] Pipe p', '[async] Call();'),
});
