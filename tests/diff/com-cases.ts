import { guid } from '../support/compile';

export const COM = `import "oaidl.idl";
typedef struct Point { long x; long y; } Point;
typedef [v1_enum] enum Mode { Off, Slow, Fast } Mode;
[object, uuid(${guid(1)}), oleautomation] interface IPump : IUnknown {
  HRESULT Start([in] Mode mode, [in] long rate, [in] long limit);
  HRESULT Stop(void);
  HRESULT Flush(void);
  HRESULT Where([out] Point *at);
}
[object, uuid(${guid(2)}), dual] interface IPanel : IDispatch {
  [id(1), propget] HRESULT Title([out, retval] BSTR *text);
  [id(1), propput] HRESULT Title([in] BSTR title);
  [id(2)] HRESULT Show([in] VARIANT_BOOL modal, [in, defaultvalue(5)] long delay, [in, optional] VARIANT owner);
  HRESULT Attach([in] IPump *device, [in] SAFEARRAY(long) marks);
}
[object, uuid(${guid(3)})] interface ISpare : IUnknown { HRESULT Idle(void); }
[uuid(${guid(10)}), version(1.1), lcid(0x409), helpstring("Pumps")] library Pumps {
  importlib("stdole2.tlb");
  interface ISpare;
  typedef enum Flags { Quiet = 1, Loud = 2 } Flags;
  typedef [uuid(${guid(11)})] struct Reading { double value; short unit; } Reading;
  [uuid(${guid(4)})] dispinterface DEvents {
    properties: [id(1)] long Level;
    methods: [id(2)] void Full([in] long depth); [id(3)] void Empty();
  }
  [uuid(${guid(5)}), aggregatable] coclass Pump {
    [default] interface IPanel; interface IPump; [default, source] dispinterface DEvents;
  }
  [dllname("pump.dll")] module Native {
    const long Ports = 4;
    [entry("PumpCount")] long __stdcall Count([in] long kind);
  }
  /* end */
}`;

const COCLASS = /\[uuid\([^)]*\), aggregatable\] coclass[^}]*\}/.exec(COM)[0];

/** The edits, and the findings that stop a release whatever the library's version. */
export const IID_BREAKS = [
  [[['Point *at);', 'Point *at); HRESULT Drain(void);']], 'method-added IPump.Drain'],
  [[['HRESULT Stop', 'HRESULT Drain(void); HRESULT Stop']], 'method-added IPump.Drain'],
  [[['HRESULT Stop(void);', '']], 'method-removed IPump.Stop'],
  [[['Stop(void);\n  HRESULT Flush', 'Flush(void);\n  HRESULT Stop']], 'method-moved IPump.Stop'],
  [[['ISpare : IUnknown', 'ISpare : IPump']], 'base-changed ISpare'],
  [[['long rate', 'short rate']], 'type-changed IPump.Start(rate)'],
  [[['long rate', 'long *rate']], 'type-changed IPump.Start(rate)'],
  [[['long rate, [in] long limit', 'long limit, [in] long rate']], 'parameter-moved IPump.Start(rate)'],
  [[['Stop(void)', 'Stop([in] long now)']], 'parameter-added IPump.Stop(now)'],
  [[['[out] Point', '[in, out] Point']], 'direction-changed IPump.Where(at)'],
  [[['HRESULT Idle', 'long Idle']], 'type-changed ISpare.Idle(return)'],
  [[['long y;', 'long y; long z;']], 'field-added Point.z'],
  [[['long y;', 'double y;']], 'type-changed Point.y'],
  [[['Off, Slow', 'Off = 7, Slow = 1']], 'value-changed Off'],
  [[['VARIANT_BOOL modal', 'short modal']], 'type-changed IPanel.Show(modal)'],
  [[['[in] BSTR title', '[in] LPWSTR title']], 'type-changed IPanel.put_Title(#1)'],
  [[['IPump *device', 'IUnknown *device']], 'type-changed IPanel.Attach(device)'],
  [[['SAFEARRAY(long)', 'SAFEARRAY(BSTR)']], 'type-changed IPanel.Attach(marks)'],
  [[['[id(2)] HRESULT Show', '[id(9)] HRESULT Show']], 'dispid-changed IPanel.Show'],
  [[['HRESULT Attach', '[id(9)] HRESULT Attach']], 'dispid-changed IPanel.Attach'],
  [[['HRESULT Show', 'HRESULT Display']], 'late-bound-name-changed IPanel.Show'],
  [[['long delay', 'long pause']], 'late-bound-name-changed IPanel.Show(delay)'],
  [[['defaultvalue(5)', 'defaultvalue(6)']], 'late-bound-call-changed IPanel.Show(delay)'],
  [[['[in, defaultvalue(5)]', '[in]']], 'late-bound-call-changed IPanel.Show(delay)'],
  [[['[id(2)] HRESULT Show', '[id(2), restricted] HRESULT Show']], 'attribute-changed IPanel.Show'],
  [[[', dual]', ', oleautomation]']], 'attribute-changed IPanel'],
  [[[', oleautomation]', ']']], 'attribute-changed IPump'],
  [[['[id(3)] void Empty', '[id(4)] void Empty']], 'dispid-changed DEvents.Empty'],
  [[['void Empty', 'void Dry']], 'late-bound-name-changed DEvents.Empty'],
  [[['[id(3)] void Empty();', '']], 'method-removed DEvents.Empty'],
  [[['[id(1)] long Level', '[id(1), readonly] long Level']], 'method-removed DEvents.put_Level'],
  [[['long depth', 'BSTR depth']], 'type-changed DEvents.Full(depth)'],
];

/** Likewise, but a new major version of the library lets them ship. */
export const LIBRARY_BREAKS = [
  [[[guid(3), guid(30)]], 'guid-changed ISpare'],
  [[[guid(5), guid(50)]], 'guid-changed Pump'],
  [[[guid(10), guid(100)]], 'guid-changed Pumps'],
  [[[guid(11), guid(110)]], 'guid-changed Reading'],
  [[['lcid(0x409)', 'lcid(0x407)']], 'locale-changed Pumps'],
  [
    [
      ['interface ISpare;', ''],
      [`[object, uuid(${guid(3)})] interface ISpare : IUnknown { HRESULT Idle(void); }`, ''],
    ],
    'interface-removed ISpare',
  ],
  [[[COCLASS, 'interface IPanel;']], 'coclass-removed Pump'],
  [[[' interface IPump;', '']], 'coclass-interface-removed Pump'],
  [[['[default] interface IPanel; ', 'interface IPanel; [default] ']], 'default-interface-changed Pump'],
  [[[', aggregatable', '']], 'attribute-changed Pump'],
  [[[', aggregatable', ', aggregatable, noncreatable']], 'attribute-changed Pump'],
  [[['Loud = 2', 'Loud = 4']], 'value-changed Loud'],
  [[[', Loud = 2', '']], 'enumerator-removed Loud'],
  [[['Ports = 4', 'Ports = 5']], 'value-changed Ports'],
  [[['short unit', 'long unit']], 'type-changed Reading.unit'],
  [[['short unit', 'short scale']], 'late-bound-name-changed Reading.unit'],
  [[['"PumpCount"', '7']], 'entry-changed Count'],
  [[['pump.dll', 'pump2.dll']], 'entry-changed Count'],
  [[['__stdcall', '__cdecl']], 'call-changed Count'],
  [[['long kind', 'double kind']], 'type-changed Count(kind)'],
  [[['[entry("PumpCount")] long __stdcall Count([in] long kind);', '']], 'function-removed Count'],
];

const GROWN = 'library-version-unchanged Pumps';
const DERIVED = `[object, uuid(${guid(6)}), dual] interface IPanel2 : IPanel { [id(5)] HRESULT Hide(void); }`;

/** The edits, and what is noted of them. */
export const COM_HARMLESS = [
  [[['"Pumps"', '"All pumps"']]],
  [[['HRESULT Stop', '[helpstring("stops"), hidden] HRESULT Stop']]],
  [[['version(1.1)', 'version(1.10)']]],
  [[['lcid(0x409)', 'lcid(0)']]],
  [[['pump.dll', 'PUMP.DLL']]],
  [[['HRESULT Attach', '[id(0x60020003)] HRESULT Attach']]],
  [[['[default] interface IPanel', 'interface IPanel']]],
  [
    [
      [
        '[id(2)] void Full([in] long depth); [id(3)] void Empty();',
        '[id(3)] void Empty(); [id(2)] void Full([in] long depth);',
      ],
    ],
  ],
  [
    [
      [
        '[id(1)] long Level;\n    methods:',
        'methods: [id(1), propget] long Level(); [id(1), propput] void Level(long to);',
      ],
    ],
  ],
  [[['HRESULT Stop', 'HRESULT Halt']], 'renamed IPump.Stop'],
  [[['long rate', 'long speed']], 'renamed IPump.Start(rate)'],
  [[['retval] BSTR *text', 'retval] BSTR *result']], 'renamed IPanel.get_Title(text)'],
  [[['long y;', 'long top;']], 'renamed Point.y'],
  [[['Loud = 2', 'Noisy = 2']], 'renamed Loud'],
  [[['coclass Pump', 'coclass Pumper']], 'renamed Pump'],
  [[['__stdcall Count', '__stdcall Total']], 'renamed Count'],
  [[['[in, optional]', '[in, defaultvalue(0)]']], 'declaration-changed IPanel.Show(owner)'],
  [[['long rate', 'int rate']], 'declaration-changed IPump.Start(rate)'],
  [[['Loud = 2', 'Loud = 2, Late = 4']], 'declaration-added Late', GROWN],
  [[['void Empty();', 'void Empty(); [id(4)] void Leak();']], 'dispatch-member-added DEvents.Leak', GROWN],
  [[['/* end */', `[uuid(${guid(7)})] coclass Spare { interface ISpare; }`]], 'coclass-added Spare', GROWN],
  [
    [
      ['long kind);', 'long kind); [entry(2)] void Reset(void);'],
      ['(1.1)', '(1.2)'],
    ],
    'function-added Reset',
  ],
  [
    [
      ['[default] interface IPanel;', '[default] interface IPanel2;'],
      ['interface ISpare;', `interface ISpare; ${DERIVED}`],
      ['(1.1)', '(1.2)'],
    ],
    'interface-added IPanel2',
    'coclass-interface-added Pump',
  ],
];
