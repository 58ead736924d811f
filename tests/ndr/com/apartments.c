/* Registers the proxy DLL, then calls objects of a single-threaded apartment from the multithreaded one. */
#define COBJMACROS
#include <stdio.h>
#include <wchar.h>
#include "things.h"

static int checks;
#define CHECK(condition) (checks++, (condition) || printf("line %d: %s\n", __LINE__, #condition))

static IThing2 thing;
static IDual dual;
static IBase visitor;

static HRESULT WINAPI Query(void *self, REFIID iid, void **object) {
    int isThing = IsEqualIID(iid, &IID_IThing) || IsEqualIID(iid, &IID_IThing2);
    int isDual = IsEqualIID(iid, &IID_IDual) || IsEqualIID(iid, &IID_IDispatch);
    int isBase = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IBase);
    if (self == &visitor) *object = isBase ? self : NULL;
    else *object = isThing || isBase ? (void *)&thing : isDual ? &dual : NULL;
    return *object ? S_OK : E_NOINTERFACE;
}

static ULONG WINAPI Count(void *self) { return 1; }
static HRESULT WINAPI Thread(void *self, DWORD *id) { return *id = GetCurrentThreadId(), S_OK; }

static HRESULT WINAPI Greet(IThing2 *self, BSTR name, BSTR *greeting) {
    wchar_t text[32] = L"Hello, ";
    return *greeting = SysAllocString(wcscat(text, name)), S_OK;
}

static HRESULT WINAPI Double(IThing2 *self, VARIANT value, VARIANT *doubled) { return VarAdd(&value, &value, doubled); }
static HRESULT WINAPI Sum(IThing2 *self, SAFEARRAY *numbers, LONG *sum) {
    return *sum = ((LONG *)numbers->pvData)[0] + ((LONG *)numbers->pvData)[numbers->rgsabound[0].cElements - 1], S_OK;
}
static HRESULT WINAPI Window(IThing2 *self, HWND window, HWND *next) { return *next = (HWND)((char *)window + 2), S_OK; }
static HRESULT WINAPI Mix(IThing2 *self, float a, LONG b, double c, float d, double e, double *sum) {
    return *sum = a + b * 10 + c * 100 + d * 1000 + e * 10000, S_OK;
}
static HRESULT WINAPI Ask(IThing2 *self, IBase *other, DWORD *id) { return IBase_Thread(other, id); }

static HRESULT WINAPI Rename(IThing2 *self, Property *property, Owner *owner) {
    SysReAllocString(&property->name, V_BSTR(&property->value));
    VariantClear(&property->value);
    V_VT(&property->value) = VT_I4;
    V_I4(&property->value) = owner->object == (IBase *)&thing ? owner->tag : 0;
    return S_OK;
}

static HRESULT WINAPI Names(IThing2 *self, LONG *count, LPWSTR **names) {
    *names = CoTaskMemAlloc((*count = 2) * sizeof(LPWSTR));
    (*names)[0] = NULL;
    (*names)[1] = wcscpy(CoTaskMemAlloc(16), L"second");
    return S_OK;
}

static HRESULT WINAPI Next(IThing2 *self, LONG wanted, LONG *items, LONG *fetched) { return *items = wanted * 11, *fetched = 1, S_FALSE; }
static HRESULT WINAPI Refuse(IThing2 *self) { return E_ACCESSDENIED; }
static HRESULT WINAPI Swap(IThing2 *self, IBase **asked, IBase **object, LONG_PTR *answer) {
    DWORD id;
    *answer = IBase_Thread(*asked, &id) == S_OK && IBase_Thread(*object, &id) == S_OK ? -5 : 0;
    IBase_Release(*object);
    return *object = (IBase *)self, S_OK;
}
static HRESULT WINAPI TypeInfoCount(IDual *self, UINT *count) { return *count = 7, S_OK; }
static HRESULT WINAPI Size(IDual *self, LONG *size) { return *size = 12, S_OK; }

#define UNKNOWN (void *)Query, (void *)Count, (void *)Count
static IThing2Vtbl thingVtbl = { UNKNOWN, (void *)Thread, Greet, Double, Sum, Window, Mix, (void *)Query, Ask, Rename, Names, Next, Refuse, Swap };
static IDualVtbl dualVtbl = { UNKNOWN, TypeInfoCount, .get_Size = Size };
static IBaseVtbl visitorVtbl = { UNKNOWN, (void *)Thread };

static IStream *marshalled;
static HANDLE ready;

static DWORD WINAPI apartment(void *unused) {
    MSG message;
    CoInitialize(NULL);
    CHECK(CoMarshalInterThreadInterfaceInStream(&IID_IThing2, (IUnknown *)&thing, &marshalled) == S_OK);
    SetEvent(ready);
    while (GetMessageA(&message, NULL, 0, 0)) DispatchMessageA(&message);
    CoUninitialize();
    return 0;
}

static void check_values(IThing2 *proxy) {
    BSTR greeting;
    CHECK(IThing2_Greet(proxy, SysAllocString(L"COM"), &greeting) == S_OK && wcscmp(greeting, L"Hello, COM") == 0);
    VARIANT value = { 0 }, doubled;
    V_VT(&value) = VT_R8;
    V_R8(&value) = 1.25;
    CHECK(IThing2_Double(proxy, value, &doubled) == S_OK && V_VT(&doubled) == VT_R8 && V_R8(&doubled) == 2.5);
    SAFEARRAY *numbers = SafeArrayCreateVector(VT_I4, 0, 3);
    memcpy(numbers->pvData, (LONG[]){ 40, 1, 2 }, 12);
    LONG number, items[3] = { 0 };
    CHECK(IThing2_Sum(proxy, numbers, &number) == S_OK && number == 42);
    HWND next;
    CHECK(IThing2_Window(proxy, (HWND)0x1234, &next) == S_OK && next == (HWND)0x1236);
    double sum;
    CHECK(IThing2_Mix(proxy, 1.5f, 2, 3, 4, 5, &sum) == S_OK && sum == 54321.5);
    Property property = { SysAllocString(L"old"), value };
    Owner owner = { 1, (IBase *)proxy };
    V_VT(&property.value) = VT_BSTR;
    V_BSTR(&property.value) = SysAllocString(L"new");
    CHECK(IThing2_Rename(proxy, &property, &owner) == S_OK && wcscmp(property.name, L"new") == 0 && V_I4(&property.value) == 1);
    LPWSTR *names;
    CHECK(IThing2_Names(proxy, &number, &names) == S_OK && number == 2 && !names[0] && wcscmp(names[1], L"second") == 0);
    CHECK(IThing2_Next(proxy, 3, items, NULL) == S_FALSE && items[0] == 33);
    CHECK(IThing2_Refuse(proxy) == E_ACCESSDENIED);
}

int main(void) {
    thing.lpVtbl = &thingVtbl;
    dual.lpVtbl = &dualVtbl;
    visitor.lpVtbl = &visitorVtbl;
    setvbuf(stdout, NULL, _IONBF, 0);
    CoInitializeEx(NULL, COINIT_MULTITHREADED);
    HMODULE dll = LoadLibraryA("things.dll");
    CHECK(GetProcAddress(dll, "DllRegisterServer")() == S_OK);
    DWORD home, id;
    ready = CreateEventA(NULL, FALSE, FALSE, NULL);
    HANDLE thread = CreateThread(NULL, 0, apartment, NULL, 0, &home);
    WaitForSingleObject(ready, INFINITE);

    IThing2 *proxy;
    CHECK(CoGetInterfaceAndReleaseStream(marshalled, &IID_IThing2, (void **)&proxy) == S_OK && proxy != &thing);
    CHECK(IThing2_Thread(proxy, &id) == S_OK && id == home);
    CHECK(IThing2_Ask(proxy, &visitor, &id) == S_OK && id != home);
    IBase *asked = &visitor, *swapped = &visitor;
    LONG_PTR answer = 0;
    CHECK(IThing2_Swap(proxy, &asked, &swapped, &answer) == S_OK && answer == -5 && IBase_Thread(swapped, &id) == S_OK && id == home);
    check_values(proxy);
    IDual *other;
    UINT count;
    LONG size;
    CHECK(IThing2_Self(proxy, &IID_IDual, (void **)&other) == S_OK && other != &dual);
    CHECK(IDual_GetTypeInfoCount(other, &count) == S_OK && count == 7 && IDual_get_Size(other, &size) == S_OK && size == 12);

    CHECK(GetProcAddress(dll, "DllUnregisterServer")() == S_OK);
    CoUninitialize();
    PostThreadMessageA(home, WM_QUIT, 0, 0);
    WaitForSingleObject(thread, INFINITE);
    printf("%d checks\n", checks);
    return 0;
}
