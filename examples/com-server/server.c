/* An out-of-process COM server with one object. `server /RegServer` registers it; COM then starts it on demand. */
#include <stdio.h>
#include "counter.h"

static LONG total, references;
static HANDLE unused;

static HRESULT STDMETHODCALLTYPE QueryInterface(ICounter *self, REFIID iid, void **object) {
    *object = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_ICounter) ? self : NULL;
    if (!*object) return E_NOINTERFACE;
    self->lpVtbl->AddRef(self);
    return S_OK;
}

static ULONG STDMETHODCALLTYPE AddRef(ICounter *self) { return InterlockedIncrement(&references); }

static ULONG STDMETHODCALLTYPE Release(ICounter *self) {
    ULONG left = InterlockedDecrement(&references);
    if (left == 0) SetEvent(unused);
    return left;
}

static HRESULT STDMETHODCALLTYPE Add(ICounter *self, LONG count, const LONG *amounts, LONG *result) {
    for (LONG i = 0; i < count; i++) InterlockedExchangeAdd(&total, amounts[i]);
    *result = total;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE Describe(ICounter *self, BSTR *text) {
    wchar_t buffer[64];
    swprintf(buffer, ARRAYSIZE(buffer), L"The total is %ld.", total);
    *text = SysAllocString(buffer);
    return *text ? S_OK : E_OUTOFMEMORY;
}

static ICounterVtbl counterMethods = { QueryInterface, AddRef, Release, Add, Describe };
static ICounter counter = { &counterMethods };

static HRESULT STDMETHODCALLTYPE FactoryQueryInterface(IClassFactory *self, REFIID iid, void **object) {
    *object = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IClassFactory) ? self : NULL;
    return *object ? S_OK : E_NOINTERFACE;
}

static ULONG STDMETHODCALLTYPE FactoryCount(IClassFactory *self) { return 1; }

static HRESULT STDMETHODCALLTYPE CreateInstance(IClassFactory *self, IUnknown *outer, REFIID iid, void **object) {
    *object = NULL;
    return outer ? CLASS_E_NOAGGREGATION : QueryInterface(&counter, iid, object);
}

static HRESULT STDMETHODCALLTYPE LockServer(IClassFactory *self, BOOL lock) { return S_OK; }

static IClassFactoryVtbl factoryMethods = { FactoryQueryInterface, FactoryCount, FactoryCount, CreateInstance, LockServer };
static IClassFactory factory = { &factoryMethods };

static int register_server(void) {
    wchar_t clsid[40], key[80], path[MAX_PATH];
    StringFromGUID2(&CLSID_Counter, clsid, ARRAYSIZE(clsid));
    swprintf(key, ARRAYSIZE(key), L"CLSID\\%ls\\LocalServer32", clsid);
    GetModuleFileNameW(NULL, path, MAX_PATH);
    return RegSetValueW(HKEY_CLASSES_ROOT, key, REG_SZ, path, 0);
}

int main(int argc, char **argv) {
    DWORD registration;
    if (argc > 1 && lstrcmpiA(argv[1], "/RegServer") == 0) return register_server();
    unused = CreateEventW(NULL, TRUE, FALSE, NULL);
    CoInitializeEx(NULL, COINIT_MULTITHREADED);
    if (FAILED(CoRegisterClassObject(&CLSID_Counter, (IUnknown *)&factory, CLSCTX_LOCAL_SERVER, REGCLS_MULTIPLEUSE, &registration)))
        return 1;
    WaitForSingleObject(unused, INFINITE);
    CoRevokeClassObject(registration);
    CoUninitialize();
    return 0;
}
