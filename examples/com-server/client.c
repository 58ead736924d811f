#define COBJMACROS
#include <stdio.h>
#include "counter.h"

int main(void) {
    const LONG amounts[] = { 30, 10, 2 };
    ICounter *counter;
    LONG total;
    BSTR text;
    CoInitializeEx(NULL, COINIT_MULTITHREADED);
    HRESULT result = CoCreateInstance(&CLSID_Counter, NULL, CLSCTX_LOCAL_SERVER, &IID_ICounter, (void **)&counter);
    if (SUCCEEDED(result)) {
        result = ICounter_Add(counter, ARRAYSIZE(amounts), amounts, &total);
        if (SUCCEEDED(result)) result = ICounter_Describe(counter, &text);
        if (SUCCEEDED(result)) {
            printf("%ls\n", text);
            SysFreeString(text);
        }
        ICounter_Release(counter);
    }
    CoUninitialize();
    if (FAILED(result)) fprintf(stderr, "error %#lx\n", result);
    return FAILED(result);
}
