/* The start of both versions of stdole. Other libraries name its types by index, so their order is fixed. */
typedef [HIDDEN] struct {
    unsigned long Data1;
    unsigned short Data2, Data3;
    unsigned char Data4[8];
} GUID;

typedef [RESTRICTED] struct {
    VARIANT *rgvarg;
    long *rgdispidNamedArgs;
    unsigned int cArgs, cNamedArgs;
} DISPPARAMS;

typedef [RESTRICTED] struct {
    unsigned short wCode, wReserved;
    BSTR bstrSource, bstrDescription, bstrHelpFile;
    unsigned long dwHelpContext;
    void *pvReserved, *pfnDeferredFillIn;
    SCODE scode;
} EXCEPINFO;

[odl, uuid(00000000-0000-0000-C000-000000000046), HIDDEN]
interface IUnknown
{
    [restricted] HRESULT QueryInterface([in] GUID *riid, [out] void **ppvObj);
    [restricted] unsigned long AddRef();
    [restricted] unsigned long Release();
}

[odl, uuid(00020400-0000-0000-C000-000000000046), RESTRICTED]
interface IDispatch : IUnknown
{
    [restricted] HRESULT GetTypeInfoCount([out] unsigned int *pctinfo);
    [restricted] HRESULT GetTypeInfo([in] unsigned int itinfo, [in] unsigned long lcid, [out] void **pptinfo);
    [restricted] HRESULT GetIDsOfNames([in] GUID *riid, [in] char **rgszNames, [in] unsigned int cNames,
        [in] unsigned long lcid, [out] long *rgdispid);
    [restricted] HRESULT Invoke([in] long dispidMember, [in] GUID *riid, [in] unsigned long lcid,
        [in] unsigned short wFlags, [in] DISPPARAMS *pdispparams, [out] VARIANT *pvarResult,
        [out] EXCEPINFO *pexcepinfo, [out] unsigned int *puArgErr);
}

[odl, uuid(00020404-0000-0000-C000-000000000046), HIDDEN]
interface IEnumVARIANT : IUnknown
{
    HRESULT Next([in] unsigned long celt, [in] VARIANT *rgvar, [out] unsigned long *pceltFetched);
    HRESULT Skip([in] unsigned long celt);
    HRESULT Reset();
    HRESULT Clone([out] IEnumVARIANT **ppenum);
}
