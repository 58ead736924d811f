/** Samples that together use most of the language. Folders of real IDL can be added to them. */
import type { Sample } from './cases';

const uuid = (n: number): string => `uuid(7b1d00${n}-52aa-4c3e-9d10-6e0f4a8c2b77)`;

const rpc = `
#define MOST (2 * 8)
#define SIZED(type, name, count) [size_is(count)] type *name
[${uuid(10)}, version(1.2), pointer_default(unique), endpoint("ncalrpc:[pump]")]
interface Pump {
    const long Limit = MOST + 1;
    const char *Name = "pump";
    typedef [context_handle] void *Session;
    typedef struct Place { char host[MOST]; short port; } Place;
    typedef [handle] Place *Address;
    typedef enum Kind { Empty, Litres = 2, Label } Kind;
    typedef [v1_enum] enum { Off, On } Mode;
    typedef [switch_type(Kind)] union Amount { [case(Litres)] double litres; [case(Label), string] wchar_t *label; [default]; } Amount;
    typedef union Reading switch (short kind) u { case 1: hyper total; case 2: case 3: Address *from; default: ; } Reading;
    typedef struct Node { struct Node *next; [ptr] long *shared; Kind kind; [switch_is(kind)] Amount amount; } Node;
    typedef struct Block { [range(0, 99)] long size; long used; [size_is(size), length_is(used)] byte data[]; } Block;
    typedef struct Table { long rows; SIZED(Reading, readings, rows); short grid[2][3]; Mode mode; } Table;
    typedef [transmit_as(Block)] Node *List;
    typedef [wire_marshal(long)] void *Token;
    typedef [unique] Table *TablePointer;
    typedef long Count;
    typedef pipe byte Stream;
    error_status_t Open([in] handle_t binding, [in, string] const char *name, [out] Session *session);
    void Close([in, out] Session *session);
    Mode Find([in] Address address, [in] Node *node, [out] Block **block, [in] Token token, [in] Count *count);
    void Fill([in] Session session, [in] long n, [in, out, size_is(n), first_is(n / 2)] float levels[], [in] List list);
    void Read([in] Session session, [out] long *n, [out, size_is(, *n)] Table **tables, [in, out] TablePointer *more);
    void Pour([in] handle_t binding, [in] Stream in, [out] Stream *out);
    [maybe] void Ping([in] handle_t binding, [in] Kind kind, [in, switch_is(kind)] Amount *amount);
    [callback] long Progress([in] small percent);
    void Later([in] handle_t binding, [in] long n, [out] long *result);
}`;

const acf = `
[strict_context_handle] interface Pump {
    typedef [allocate(all_nodes)] TablePointer;
    typedef [represent_as(LocalCount)] Count;
    typedef [encode, decode] Table;
    typedef [context_handle_noserialize] Session;
    [comm_status, fault_status] Open();
    [notify] Close([comm_status] status);
    [async] Later([force_allocate] result);
}`;

const com = `
import "oaidl.idl", "propidl.idl";
cpp_quote("#define KETTLE 1")
interface ITap;
#pragma pack(push, 4)
typedef struct Badge { BSTR maker; GUID model; VARIANT extra; IUnknown *owner; double price; } Badge;
#pragma pack(pop)
typedef struct Flags { int hot : 1; union { long a; short b; }; long (__stdcall *done)(void *state); } Flags;
[object, ${uuid(20)}, async_${uuid(21)}, pointer_default(unique)]
interface IKettle : IUnknown {
    HRESULT Fill([in] ITap *tap, [in] ULONG count, [in, size_is(count)] const Badge *badges);
    HRESULT Get([in] REFIID iid, [out, iid_is(iid)] void **object);
    [local] void Peek([out] Flags *flags);
    [call_as(Peek)] HRESULT RemotePeek([out] long *flags);
}
[object, ${uuid(22)}]
interface ITap : IKettle {
    HRESULT Show([in] HWND window, [in, unique] STGMEDIUM *medium, [out] PROPVARIANT *value, [out, string] LPWSTR *name);
    HRESULT Watch([in, system_handle(sh_event)] HANDLE boiled, [in] SAFEARRAY(BSTR) names);
}
[object, local, ${uuid(23)}] interface IPlain : IUnknown { Badge Copy(void); }`;

const automation = `
#include <olectl.h>
import "ocidl.idl";
[object, dual, nonextensible, ${uuid(30)}, helpstring("A kettle")]
interface IKettle : IDispatch {
    [id(DISPID_VALUE), propget] HRESULT Level([out, retval] double *level);
    [id(DISPID_VALUE), propput] HRESULT Level([in] double level);
    [id(DISPID_FONT), propputref, bindable] HRESULT Font([in] IFontDisp *font);
    [id(1)] HRESULT Boil([in, defaultvalue(1.5)] float litres, [in, defaultvalue("tea")] BSTR use, [in, optional] VARIANT when,
        [in, lcid] long locale, [out, retval] VARIANT_BOOL *done);
    [id(2), vararg] HRESULT Serve([in] SAFEARRAY(VARIANT) guests);
}
[${uuid(31)}, version(2.1), lcid(0x409), helpfile("kitchen.chm"), custom(7b1d0032-52aa-4c3e-9d10-6e0f4a8c2b77, "note")]
library Kitchen {
    importlib(STDOLE_TLB);
    typedef [${uuid(33)}] enum Heat { [helpstring("warm")] Low = -1, High = Low + 0x10 } Heat;
    typedef [public] long Litres;
    typedef struct Cup { Litres size; Heat heat; BSTR names[2]; CURRENCY price; struct Cup *next; } Cup;
    typedef union Either { long a; DATE b; } Either;
    [dllname("kitchen.dll")] module Tools {
        const long Most = 3; const LPSTR Motto = "boil"; const double Pi = 3.14;
        [entry("Stir"), usesgetlasterror] long __stdcall Stir([in] Cup *cup, [in] LPWSTR how);
        [entry(2)] void Rest(void);
    }
    [${uuid(34)}] dispinterface DEvents { properties: [id(1), readonly] OLE_COLOR Colour; methods: [id(2)] void Boiled([in] Heat heat); }
    [${uuid(35)}] dispinterface DKettle { interface IKettle; }
    [odl, oleautomation, ${uuid(36)}] interface IPot : IUnknown { HRESULT Hold([in] Cup *cup, [out] IKettle **kettle); }
    [${uuid(37)}, control] coclass Kettle { [default] interface IKettle; interface IPot; [default, source] dispinterface DEvents; }
}`;

export const ownSamples: readonly Sample[] = [{ idl: rpc, acf }, { idl: rpc }, { idl: com }, { idl: automation }];
