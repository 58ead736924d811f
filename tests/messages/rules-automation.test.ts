import { automationMessages } from '../../src/diagnostics/messages/rules-automation';
import { guid } from '../support/compile';
import { com, dispinterface, dual, library, testMessages } from '../support/rules';

const coclass = (members) => library(`typedef long Litres; [uuid(${guid(2)})] coclass Kettle { ${members} }`);
const mktyplib203 = { mktyplib203: true };

testMessages(automationMessages, {
  twoLibraries: `${library('')} [uuid(${guid(2)})] library Pantry {}`,
  noDispatch: `[uuid(${guid(2)})] dispinterface D { properties: methods: }`,
  duplicateId: dispinterface('[id(1)] void Boil();', '[id(1)] long level;'),
  duplicateIdUnused: dual('[id(1)] HRESULT Boil(); [id(1)] HRESULT Pour();'),
  notForDispatch: dual('HRESULT Name([in] LPCWSTR name);'),
  notAutomation: dual('HRESULT Heat([in] boolean on);'),
  dualWithoutDispatch: `import "oaidl.idl"; [object, dual, uuid(${guid(2)})] interface IValve : IUnknown {}`,
  optionalOrder: dual('HRESULT Fill([in, optional] VARIANT a, [in] long b);'),
  entryWithoutDll: library('module M { [entry(1)] long Boil(); }'),
  bindableMethod: dual('[bindable] HRESULT Boil();'),
  putWithoutValue: dual('[propput] HRESULT Level();'),
  missingId: dispinterface('void Boil();'),
  twoDefaults: coclass('[default] interface IUnknown; [default] interface IDispatch;'),
  defaultVtableNotSource: coclass('[defaultvtable] interface IDispatch;'),
  optionalRetval: dual('HRESULT Level([optional, out, retval] long *level);'),
  badRetval: dual('HRESULT Level([out, retval] long *level, [in] long unit);'),
  outsideLibrary: [`typedef long Litres; [uuid(${guid(2)})] library L {}`, mktyplib203],
  needsTypedef: [`[uuid(${guid(2)})] library L { enum Heat { Low }; }`, mktyplib203],
  defaultNotConstant: dual('HRESULT Fill([in, defaultvalue(BSTR)] long a);'),
  lcidDiffers: [library('', 'lcid(0x407)'), { lcid: 0x409 }],
  importlibOutside: 'importlib("stdole2.tlb");',
  functionInLibrary: library('long Boil();'),
  strayConstant: library('const long Size = 1;'),
  moduleOutside: 'module M { const long Size = 1; }',
  badVararg: dual('[vararg] HRESULT Fill([in] SAFEARRAY(long) rest);'),
  misplacedLcid: dual('HRESULT Fill([in, lcid] long locale, [in] long a);'),
  notDispatchMember: dispinterface('typedef long Litres;'),
  pointerSized: dual('HRESULT Fill([in] ULONG_PTR a);'),
  optionalNotVariant: dual('HRESULT Fill([in, optional] long a);'),
  optionalWithDefault: dual('HRESULT Fill([in, optional, defaultvalue(1)] long a);'),
  optionalInProxy: com('HRESULT Fill([in, optional] VARIANT *a);'),
  lcidType: com('HRESULT Fill([in, lcid] short locale);'),
  accessorOptionalOrder: dual('[propput] HRESULT Level([in, optional] VARIANT a, [in] long b, [in] long level);'),
  getWithoutResult: dispinterface('[id(1), propget] void Level();'),
  notAnInterface: coclass('interface Litres;'),
  listedTwice: coclass('interface IUnknown; interface IUnknown;'),
});
