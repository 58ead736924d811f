/* The two halves of IThing::Next, which lets its caller leave out `fetched`. */
#include "things.h"

HRESULT STDMETHODCALLTYPE IThing_Next_Proxy(IThing *This, LONG wanted, LONG *items, LONG *fetched) {
    LONG ignored;
    return IThing_RemoteNext_Proxy(This, wanted, items, fetched ? fetched : &ignored);
}

HRESULT STDMETHODCALLTYPE IThing_Next_Stub(IThing *This, LONG wanted, LONG *items, LONG *fetched) {
    return This->lpVtbl->Next(This, wanted, items, fetched);
}
