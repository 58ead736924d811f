import { interfaceMessages } from '../../src/diagnostics/messages/rules-interfaces';
import { guid } from '../support/compile';
import { com, library, rpc, testMessages, withAcf } from '../support/rules';

const other = (attrs, rest) => `[uuid(${guid(2)}), ${attrs}] interface ${rest}`;
const union = 'typedef [switch_type(long)] union U { [case(1)] long a; [default]; } U;';

testMessages(interfaceMessages, {
  missingUuid: 'import "unknwn.idl"; [object] interface IKettle : IUnknown { HRESULT Boil(); }',
  objectWithoutUuid: 'import "unknwn.idl"; [object, local] interface IKettle : IUnknown {}',
  uuidOnLocal: rpc('void Start(void);', 'local'),
  onlyCallbacks: rpc('[callback] void Done(void);'),
  noRemoteProcedures: rpc('[local] void Start(void);'),
  missingBase: `import "unknwn.idl"; ${other('object', 'IKettle { HRESULT Boil(); }')}`,
  objectWithoutBase: other('object, local', 'ICallback { void Done(); }'),
  wrongRoot: `[object, local] interface IRoot {} ${com('', '', 'IRoot')}`,
  mustReturnHresult: com('void Boil();'),
  shouldReturnHresult: library(other('object', 'IKettle : IUnknown { void Boil(); }')),
  duplicateUuid: `${com('')} [object, uuid(${guid(1)})] interface IPot : IUnknown {}`,
  baseNotObject: `${rpc('')} ${other('object', 'IKettle : Pump {}')}`,
  baseNotAsync: `${com('')} ${other(`object, async_uuid(${guid(3)})`, 'IPot : IKettle {}')}`,
  callAsNotLocal: rpc('void Start(void); [call_as(Start)] void RemoteStart(void);'),
  callAsUndefined: com('[call_as(Boil)] HRESULT RemoteBoil();'),
  callAsTwice: com('[local] void Boil(); [call_as(Boil)] HRESULT A(); [call_as(Boil)] HRESULT B();'),
  callAsNotLocalMethod: com('HRESULT Boil(); [call_as(Boil)] HRESULT RemoteBoil();'),
  versionOnObject: com('', 'version(1.0)').replace('oaidl', 'unknwn'),
  picklingInObject: withAcf(com('HRESULT Boil();'), '[encode] Boil();'),
  rpcOnlyOnMethod: com('[idempotent] HRESULT Boil();'),
  rpcOnlyOnInterface: com('', 'endpoint("ncalrpc:[kettle]")'),
  adviseSinkBase: com('', '', 'IAdviseSink'),
  asyncCorrelation: com(
    `${union} HRESULT Read([in] long kind, [out, switch_is(kind)] U *u);`,
    `async_uuid(${guid(2)})`,
  ),
  localWithoutCallAs: com('[local] void Boil();'),
});
