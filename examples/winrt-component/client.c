/* Activates the component by its name, and calls it from C. */
#define COBJMACROS
#include <stdio.h>
#include <stdlib.h>

#include "Kitchen.h"
#include <roapi.h>
#include <winstring.h>

typedef __x_ABI_CKitchen_CIHeatChangedHandler Handler;

static void check(HRESULT result) {
    if (SUCCEEDED(result)) return;
    printf("failed: 0x%08lx\n", result);
    exit(1);
}

static HRESULT STDMETHODCALLTYPE queryInterface(Handler *self, REFIID iid, void **object) {
    *object = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID___x_ABI_CKitchen_CIHeatChangedHandler) ? self : NULL;
    return *object ? S_OK : E_NOINTERFACE;
}

static ULONG STDMETHODCALLTYPE neverFreed(Handler *self) { return 1; }

static HRESULT STDMETHODCALLTYPE invoke(Handler *self, __x_ABI_CKitchen_CIKettle *sender, __x_ABI_CKitchen_CHeat heat) {
    double litres;
    check(__x_ABI_CKitchen_CIKettle_get_Litres(sender, &litres));
    printf("%.1f litres are %s.\n", litres, heat == Heat_Boiling ? "boiling" : "not boiling");
    return S_OK;
}

int main(void) {
    static __x_ABI_CKitchen_CIHeatChangedHandlerVtbl vtable = {queryInterface, neverFreed, neverFreed, invoke};
    static Handler handler = {&vtable};
    __x_ABI_CKitchen_CIKettleFactory *factory;
    __x_ABI_CKitchen_CIKettle *kettle;
    EventRegistrationToken token;
    HSTRING name;

    check(RoInitialize(RO_INIT_MULTITHREADED));
    check(WindowsCreateString(RuntimeClass_Kitchen_Kettle, lstrlenW(RuntimeClass_Kitchen_Kettle), &name));
    check(RoGetActivationFactory(name, &IID___x_ABI_CKitchen_CIKettleFactory, (void **)&factory));
    check(__x_ABI_CKitchen_CIKettleFactory_CreateInstance(factory, 1.5, &kettle));
    check(__x_ABI_CKitchen_CIKettle_add_HeatChanged(kettle, &handler, &token));
    check(__x_ABI_CKitchen_CIKettle_Boil(kettle));

    __x_ABI_CKitchen_CIKettle_Release(kettle);
    __x_ABI_CKitchen_CIKettleFactory_Release(factory);
    WindowsDeleteString(name);
    RoUninitialize();
    return 0;
}
