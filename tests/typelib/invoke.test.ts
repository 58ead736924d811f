import { expect, test } from 'vitest';
import { compileOk, guid } from '../support/compile';
import { describeWith, gxx, scratch, wine } from '../support/tools';

const idl = `
import "oaidl.idl";
import "ocidl.idl";

typedef [uuid(${guid(3)})] enum Heat { Cold, Warm, Hot } Heat;
typedef [uuid(${guid(4)})] struct Level { short mark; double depth; BSTR label; } Level;

[object, dual, uuid(${guid(1)})] interface IVessel : IDispatch
{
    [id(DISPID_VALUE), propget] HRESULT Title([out, retval] BSTR *result);
    [id(DISPID_VALUE), propput] HRESULT Title([in] BSTR value);
}

[object, dual, uuid(${guid(2)})] interface IKettle : IVessel
{
    HRESULT Fill([in] long cups, [in, defaultvalue(1.5)] double size, [in, defaultvalue(Hot)] Heat how,
        [in, optional] VARIANT extra, [out, retval] double *result);
    HRESULT Swap([in, out] long *value);
    [vararg] HRESULT Count([in] SAFEARRAY(VARIANT) items);
    HRESULT Locale([in, lcid] long id, [out, retval] long *result);
}

[uuid(${guid(0)}), version(1.0)] library Kitchen
{
    importlib("stdole2.tlb");
    [uuid(${guid(5)})] coclass Kettle { [default] interface IKettle; }
    struct Level;
}`;

const program = String.raw`
#include "kettle.h"
#include <initializer_list>
#include <stdio.h>

struct Object : IKettle {
  ITypeInfo *info;
  BSTR title = nullptr;
  STDMETHODIMP QueryInterface(REFIID, void **it) override { *it = this; return S_OK; }
  STDMETHODIMP_(ULONG) AddRef() override { return 2; }
  STDMETHODIMP_(ULONG) Release() override { return 1; }
  STDMETHODIMP GetTypeInfoCount(UINT *count) override { *count = 1; return S_OK; }
  STDMETHODIMP GetTypeInfo(UINT, LCID, ITypeInfo **it) override { *it = info; return S_OK; }
  STDMETHODIMP GetIDsOfNames(REFIID, LPOLESTR *names, UINT count, LCID, DISPID *ids) override {
    return DispGetIDsOfNames(info, names, count, ids);
  }
  STDMETHODIMP Invoke(DISPID id, REFIID, LCID, WORD how, DISPPARAMS *args, VARIANT *result, EXCEPINFO *e, UINT *bad) override {
    return DispInvoke(this, info, id, how, args, result, e, bad);
  }
  STDMETHODIMP get_Title(BSTR *result) override { *result = SysAllocString(title); return S_OK; }
  STDMETHODIMP put_Title(BSTR value) override { title = SysAllocString(value); return S_OK; }
  STDMETHODIMP Fill(long cups, double size, Heat how, VARIANT extra, double *result) override {
    *result = cups * size + 100 * how + (extra.vt == VT_ERROR ? 0 : 1000);
    return S_OK;
  }
  STDMETHODIMP Swap(long *value) override { *value = -*value; return S_OK; }
  STDMETHODIMP Count(SAFEARRAY *items) override { printf("%lu ", items->rgsabound[0].cElements); return S_OK; }
  STDMETHODIMP Locale(long id, long *result) override { *result = id != 0; return S_OK; }
};

static VARIANT number(long value) { VARIANT v; v.vt = VT_I4; v.lVal = value; return v; }
static VARIANT text(const wchar_t *value) { VARIANT v; v.vt = VT_BSTR; v.bstrVal = SysAllocString(value); return v; }

/* The arguments are last first, as Invoke wants them. */
static void call(IDispatch *object, const wchar_t *name, WORD how, std::initializer_list<VARIANT> list) {
  DISPID id, put = DISPID_PROPERTYPUT;
  UINT named = how == DISPATCH_PROPERTYPUT;
  DISPPARAMS args = {const_cast<VARIANT *>(list.begin()), &put, (UINT)list.size(), named};
  VARIANT result = {};
  HRESULT status = object->GetIDsOfNames(IID_NULL, const_cast<LPOLESTR *>(&name), 1, 0, &id);
  if (SUCCEEDED(status)) status = object->Invoke(id, IID_NULL, 0x409, how, &args, &result, nullptr, nullptr);
  VariantChangeTypeEx(&result, &result, 0x409, 0, VT_BSTR);
  printf("%ls %lx %ls\n", name, status, result.bstrVal);
}

int main() {
  ITypeLib *library;
  Object object;
  if (FAILED(LoadTypeLibEx(L"kettle.tlb", REGKIND_NONE, &library))) return 1;
  if (FAILED(library->GetTypeInfoOfGuid(__uuidof(IKettle), &object.info))) return 2;
  call(&object, L"title", DISPATCH_PROPERTYPUT, {text(L"Copper")});
  call(&object, L"TITLE", DISPATCH_PROPERTYGET, {});
  call(&object, L"Fill", DISPATCH_METHOD, {text(L"3")});
  call(&object, L"Fill", DISPATCH_METHOD, {number(0), number(Warm), number(2), number(3)});
  call(&object, L"Count", DISPATCH_METHOD, {number(1), text(L"two"), number(3)});
  call(&object, L"Locale", DISPATCH_METHOD, {});
  call(&object, L"Absent", DISPATCH_METHOD, {});

  long value = 7;
  VARIANT reference;
  reference.vt = VT_I4 | VT_BYREF;
  reference.plVal = &value;
  call(&object, L"Swap", DISPATCH_METHOD, {reference});
  printf("%ld\n", value);

  /* oleaut32 finds a field of the C++ struct by the library's offsets. */
  ITypeInfo *levelInfo;
  IRecordInfo *record;
  USHORT count = 1;
  MEMBERID id;
  ULONG size;
  wchar_t name[] = L"Level";
  Level level = {1, 2.25, SysAllocString(L"half")};
  VARIANT field = {};
  if (FAILED(library->FindName(name, 0, &levelInfo, &id, &count)) || count != 1) return 3;
  if (FAILED(GetRecordInfoFromTypeInfo(levelInfo, &record))) return 4;
  record->GetSize(&size);
  record->GetField(&level, L"label", &field);
  printf("%d %ls\n", size == sizeof level, field.bstrVal);
}`;

describeWith(['wine', 'gxx'], 'a C++ object built from our header', () => {
  test('is called through IDispatch::Invoke, by way of our library', () => {
    const dir = scratch({ ...compileOk({ 'kettle.idl': idl }).files, 'main.cpp': program });
    gxx(['-static', 'main.cpp', '-o', 'main.exe', '-loleaut32', '-lole32', '-luuid'], dir);
    expect(wine('main.exe', [], dir).split('\n')).toEqual([
      'title 0 ',
      'TITLE 0 Copper',
      'Fill 0 204.5',
      'Fill 0 1106',
      '3 Count 0 ',
      'Locale 0 1',
      'Absent 80020006 ',
      'Swap 0 ',
      '-7',
      '1 half',
      '',
    ]);
  });
});
