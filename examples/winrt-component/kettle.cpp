// The component, written against the ABI header alone.
#include <utility>
#include <vector>

#include "Kitchen.h"
#include <activation.h>
#include <winstring.h>

using namespace ABI::Kitchen;

// IUnknown and IInspectable, for an object with these interfaces.
template <class First, class... Others> struct Implements : First, Others... {
    virtual ~Implements() = default;

    HRESULT STDMETHODCALLTYPE QueryInterface(REFIID iid, void **object) override {
        bool isFirst = iid == __uuidof(IUnknown) || iid == __uuidof(IInspectable) || iid == __uuidof(First);
        *object = isFirst ? static_cast<First *>(this) : nullptr;
        ((iid == __uuidof(Others) && (*object = static_cast<Others *>(this))), ...);
        if (!*object) return E_NOINTERFACE;
        AddRef();
        return S_OK;
    }
    ULONG STDMETHODCALLTYPE AddRef() override { return InterlockedIncrement(&references); }
    ULONG STDMETHODCALLTYPE Release() override {
        ULONG left = InterlockedDecrement(&references);
        if (left == 0) delete this;
        return left;
    }
    HRESULT STDMETHODCALLTYPE GetIids(ULONG *, IID **) override { return E_NOTIMPL; }
    HRESULT STDMETHODCALLTYPE GetRuntimeClassName(HSTRING *name) override {
        return WindowsCreateString(RuntimeClass_Kitchen_Kettle, ARRAYSIZE(RuntimeClass_Kitchen_Kettle) - 1, name);
    }
    HRESULT STDMETHODCALLTYPE GetTrustLevel(TrustLevel *level) override {
        *level = BaseTrust;
        return S_OK;
    }

  private:
    LONG references = 1;
};

struct KettleObject : Implements<IKettle> {
    explicit KettleObject(double litres) : litres(litres) {}
    ~KettleObject() override {
        for (auto handler : handlers)
            if (handler) handler->Release();
    }

    HRESULT STDMETHODCALLTYPE get_Litres(DOUBLE *value) override {
        *value = litres;
        return S_OK;
    }
    HRESULT STDMETHODCALLTYPE Boil() override {
        for (size_t i = 0; i < handlers.size(); i++)
            if (handlers[i]) handlers[i]->Invoke(this, Heat_Boiling);
        return S_OK;
    }
    HRESULT STDMETHODCALLTYPE add_HeatChanged(IHeatChangedHandler *handler, EventRegistrationToken *token) override {
        handler->AddRef();
        handlers.push_back(handler);
        token->value = handlers.size();
        return S_OK;
    }
    HRESULT STDMETHODCALLTYPE remove_HeatChanged(EventRegistrationToken token) override {
        size_t index = token.value - 1;
        if (index < handlers.size() && handlers[index]) std::exchange(handlers[index], nullptr)->Release();
        return S_OK;
    }

  private:
    double litres;
    std::vector<IHeatChangedHandler *> handlers;
};

struct KettleFactory : Implements<IActivationFactory, IKettleFactory, IKettleStatics> {
    HRESULT STDMETHODCALLTYPE ActivateInstance(IInspectable **instance) override {
        *instance = new KettleObject(1);
        return S_OK;
    }
    HRESULT STDMETHODCALLTYPE CreateInstance(DOUBLE litres, IKettle **value) override {
        *value = new KettleObject(litres);
        return S_OK;
    }
    HRESULT STDMETHODCALLTYPE get_Maker(HSTRING *value) override { return WindowsCreateString(L"Contoso", 7, value); }
};

extern "C" __declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(HSTRING name, IActivationFactory **factory) {
    bool isKettle = lstrcmpW(WindowsGetStringRawBuffer(name, nullptr), RuntimeClass_Kitchen_Kettle) == 0;
    *factory = isKettle ? new KettleFactory : nullptr;
    return isKettle ? S_OK : CLASS_E_CLASSNOTAVAILABLE;
}
