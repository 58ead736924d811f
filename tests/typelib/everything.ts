import { guid } from '../support/compile';

/** A library with every kind of type and every attribute. */
export const everything = `
import "oaidl.idl";
[object, uuid(${guid(20)})] interface IOutside : IUnknown { HRESULT Ping([in] REFIID riid, [in, string] const wchar_t *text); }

[uuid(${guid(0x900)}), version(3.11), lcid(0x407), control, hidden, restricted, helpstring("K\\374che \\"1\\"\\n"),
 helpfile("kitchen.chm"), helpcontext(7), helpstringdll("kitchen.dll"), helpstringcontext(8),
 custom(${guid(100)}, "text"), custom(${guid(101)}, -5), custom(${guid(102)}, 2.5)]
library Kitchen
{
    importlib("stdole2.tlb");

    typedef [uuid(${guid(1)}), version(1.2), helpstring("How hot"), helpcontext(9), hidden, custom(${guid(100)}, 1)]
    enum Heat { [helpstring("Off")] Cold = -1, Warm, [hidden, custom(${guid(101)}, "hot")] Hot = 0x7fffffff } Heat;

    typedef [public, restricted] long Litres;
    typedef long Private;
    typedef struct Level {
        char mark; double depth; [readonly, helpstringcontext(4)] short steps[2][3]; VARIANT note; BSTR label;
        SAFEARRAY(Heat) history; Private count; DECIMAL price; struct Level *next;
    } Level;
    typedef union Either { char small_one; hyper large_one; IUnknown *thing; } Either;

    [odl, dual, nonextensible, uuid(${guid(2)}), helpstring("A kettle"), custom(${guid(100)}, 2)]
    interface IKettle : IDispatch
    {
        [id(0), propget, bindable, requestedit, displaybind, defaultbind, immediatebind, uidefault, defaultcollelem,
         helpstring("Its name"), helpcontext(10), helpstringcontext(11)]
        HRESULT Title([out, retval] BSTR *result);
        [id(0), propput] HRESULT Title([in] BSTR dropped);
        [propget, nonbrowsable, hidden, restricted, source, replaceable] HRESULT Owner([out, retval] IDispatch **result);
        [propputref] HRESULT Owner([in] IDispatch *dropped);
        [custom(${guid(100)}, 3)]
        HRESULT Fill([in, custom(${guid(101)}, 4)] Litres amount, [in, optional] VARIANT from, [in, out, optional] VARIANT *to,
            [in, lcid] long locale, [out, retval] Heat *result);
        [vararg] HRESULT Log([in] BSTR format, [in] SAFEARRAY(VARIANT) items);
        HRESULT Defaults([in, defaultvalue(-1)] char a, [in, defaultvalue(200)] unsigned char b,
            [in, defaultvalue(-2)] short c, [in, defaultvalue(65535)] unsigned short d, [in, defaultvalue(-3)] long e,
            [in, defaultvalue(0xffffffff)] unsigned long f, [in, defaultvalue(-5000000000)] hyper g,
            [in, defaultvalue(0xffffffffffffffff)] unsigned hyper h, [in, defaultvalue(4)] int i,
            [in, defaultvalue(5)] unsigned int j, [in, defaultvalue(0.1)] float k, [in, defaultvalue("-2.5E+30")] double l,
            [in, defaultvalue(32.78)] CURRENCY m, [in, defaultvalue("2000-01-02 12:00")] DATE n,
            [in, defaultvalue("")] BSTR o, [in, defaultvalue(-1)] VARIANT_BOOL p, [in, defaultvalue(0x80004005)] SCODE q,
            [in, defaultvalue(0)] IDispatch *r, [in, defaultvalue(NULL)] IUnknown *s, [in, defaultvalue(Hot)] Heat t,
            [in, defaultvalue(6)] VARIANT u, [in, defaultvalue("six")] VARIANT v, [in, defaultvalue(6.5)] VARIANT w,
            [in, defaultvalue((short)7)] VARIANT x, [in, defaultvalue(8)] long *y, [in, defaultvalue(0)] BSTR z);
    }

    [uuid(${guid(3)}), hidden] dispinterface DEvents
    {
    properties:
        [id(1), readonly, bindable, restricted, helpstring("Depth")] double depth;
    methods:
        [id(2)] void Boiled(Level *state, OLE_COLOR glow);
    }

    [uuid(${guid(4)})] dispinterface DKettle { interface IKettle; }

    [uuid(${guid(5)}), appobject, licensed, control, aggregatable, noncreatable] coclass Kettle
    {
        [restricted, custom(${guid(100)}, 5)] interface IOutside;
        interface IKettle;
        [source] dispinterface DEvents;
        [source, defaultvtable] interface IKettle;
    }

    [dllname("kitchen.dll"), uuid(${guid(6)})] module Stove
    {
        [helpstring("Burners")] const short Burners = 4;
        const LPSTR Maker = "Acme";
        const double Ratio = "1.5e-20";
        [entry("LightA"), usesgetlasterror] long __stdcall Light([in] LPSTR which, [in] Either *how);
        [entry(12)] void __cdecl Douse();
        [entry(13)] void __pascal Clean();
    }
}`;
