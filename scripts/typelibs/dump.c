/*
 * Prints everything that oleaut32 reports of type libraries, one fact a line, and checks that each name and GUID can be
 * looked up. Usage: dump FILE...  A line "== FILE" starts each. The compiler's stamp is left out.
 */
#define COBJMACROS
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <windows.h>

static void text(const WCHAR *s, UINT length) {
  if (!s) {
    printf("null");
    return;
  }
  putchar('"');
  for (UINT i = 0; i < length; i++) {
    if (s[i] < 0x20 || s[i] > 0x7e || s[i] == '"' || s[i] == '\\') printf("\\u%04x", s[i]);
    else putchar(s[i]);
  }
  putchar('"');
}

/* Prints and frees; a null string is left out. */
static void field(const char *label, BSTR s) {
  if (!s) return;
  printf(" %s=", label);
  text(s, SysStringLen(s));
  SysFreeString(s);
}

static void guid(const GUID *g) {
  WCHAR s[40];
  StringFromGUID2(g, s, 40);
  printf("%ls", s);
}

static void variant(const VARIANT *v) {
  printf("vt%d:", V_VT(v));
  switch (V_VT(v)) {
  case VT_BSTR: text(V_BSTR(v), SysStringLen(V_BSTR(v))); break;
  case VT_I1: printf("%d", (signed char)V_I1(v)); break;
  case VT_UI1: printf("%u", V_UI1(v)); break;
  case VT_I2: case VT_BOOL: printf("%d", V_I2(v)); break;
  case VT_UI2: printf("%u", V_UI2(v)); break;
  case VT_UI4: case VT_UINT: printf("%lu", V_UI4(v)); break;
  case VT_I8: case VT_CY: printf("%lld", V_I8(v)); break;
  case VT_UI8: printf("%llu", V_UI8(v)); break;
  case VT_R4: printf("%.9g", V_R4(v)); break;
  case VT_R8: case VT_DATE: printf("%.17g", V_R8(v)); break;
  default: printf("%ld", V_I4(v));
  }
}

static void custom(HRESULT status, CUSTDATA *data) {
  if (FAILED(status)) return;
  for (DWORD i = 0; i < data->cCustData; i++) {
    const CUSTDATAITEM *item = &data->prgCustData[i];
    if (item->guid.Data1 >= 0xde77ba63 && item->guid.Data1 <= 0xde77ba65) continue;
    printf(" custom");
    guid(&item->guid);
    putchar('=');
    variant(&item->varValue);
  }
  ClearCustData(data);
}

/* As Library.Type, with the version of another library and the index of a local type. */
static void reference(ITypeInfo *from, HREFTYPE href) {
  ITypeInfo *to;
  ITypeLib *library;
  TLIBATTR *attr;
  BSTR libraryName = NULL, name = NULL;
  UINT index;
  if (FAILED(ITypeInfo_GetRefTypeInfo(from, href, &to))) {
    printf("unresolved");
    return;
  }
  ITypeInfo_GetContainingTypeLib(to, &library, &index);
  ITypeLib_GetDocumentation(library, -1, &libraryName, NULL, NULL, NULL);
  ITypeInfo_GetDocumentation(to, MEMBERID_NIL, &name, NULL, NULL, NULL);
  ITypeLib_GetLibAttr(library, &attr);
  printf("%ls%d.%ls#%u", libraryName, attr->wMajorVerNum, name, index);
  ITypeLib_ReleaseTLibAttr(library, attr);
  SysFreeString(libraryName);
  SysFreeString(name);
  ITypeInfo_Release(to);
}

static void type(ITypeInfo *info, const TYPEDESC *desc) {
  if (desc->vt == VT_PTR || desc->vt == VT_SAFEARRAY) {
    type(info, desc->lptdesc);
    printf(desc->vt == VT_PTR ? "*" : "()");
  } else if (desc->vt == VT_CARRAY) {
    type(info, &desc->lpadesc->tdescElem);
    for (int i = 0; i < desc->lpadesc->cDims; i++) {
      const SAFEARRAYBOUND *bound = &desc->lpadesc->rgbounds[i];
      printf("[%ld:%lu]", bound->lLbound, bound->cElements);
    }
  } else if (desc->vt == VT_USERDEFINED) reference(info, desc->hreftype);
  else printf("vt%d", desc->vt);
}

static void documentation(ITypeInfo2 *info, MEMBERID id) {
  BSTR name = NULL, help = NULL;
  DWORD context = 0, stringContext = 0;
  ITypeInfo2_GetDocumentation(info, id, &name, &help, &context, NULL);
  ITypeInfo2_GetDocumentation2(info, id, 0, NULL, &stringContext, NULL);
  field("name", name);
  field("help", help);
  if (context) printf(" context=%lu", context);
  if (stringContext) printf(" stringcontext=%lu", stringContext);
}

/* Binds a member's name, in upper case, through the type's ITypeComp. */
static void bindMember(ITypeInfo2 *info, MEMBERID id, WORD invoke) {
  ITypeComp *comp;
  ITypeInfo *owner = NULL;
  BSTR name = NULL;
  DESCKIND kind = DESCKIND_NONE;
  BINDPTR found;
  if (FAILED(ITypeInfo2_GetDocumentation(info, id, &name, NULL, NULL, NULL)) || !name) return;
  CharUpperW(name);
  ITypeInfo2_GetTypeComp(info, &comp);
  ITypeComp_Bind(comp, name, LHashValOfName(0x409, name), invoke, &owner, &kind, &found);
  if (kind != DESCKIND_FUNCDESC && kind != DESCKIND_VARDESC) printf(" UNBOUND");
  SysFreeString(name);
}

static void function(ITypeInfo2 *info, UINT index, TYPEKIND kind) {
  FUNCDESC *f;
  CUSTDATA data;
  BSTR names[256] = {0}, dll = NULL, entry = NULL;
  UINT count = 0;
  WORD ordinal = 0;
  if (FAILED(ITypeInfo2_GetFuncDesc(info, index, &f))) {
    printf("  func unreadable\n");
    return;
  }
  printf("  func");
  documentation(info, f->memid);
  printf(" id=%#lx kind=%d invoke=%d cc=%d vft=%d flags=%#x opt=%d returns=", f->memid, f->funckind, f->invkind,
         f->callconv, f->oVft, f->wFuncFlags, f->cParamsOpt);
  type((ITypeInfo *)info, &f->elemdescFunc.tdesc);
  if (kind == TKIND_MODULE && SUCCEEDED(ITypeInfo2_GetDllEntry(info, f->memid, f->invkind, &dll, &entry, &ordinal))) {
    field("dll", dll);
    if (!entry) printf(" ordinal=%d", ordinal);
    field("entry", entry);
  }
  custom(ITypeInfo2_GetAllFuncCustData(info, index, &data), &data);
  bindMember(info, f->memid, f->invkind);
  putchar('\n');
  ITypeInfo2_GetNames(info, f->memid, names, 256, &count);
  for (int i = 0; i < f->cParams; i++) {
    const PARAMDESC *p = &f->lprgelemdescParam[i].paramdesc;
    printf("    param");
    if (i + 1 < (int)count) field("name", names[i + 1]);
    printf(" flags=%#x type=", p->wParamFlags);
    type((ITypeInfo *)info, &f->lprgelemdescParam[i].tdesc);
    if (p->wParamFlags & PARAMFLAG_FHASDEFAULT) {
      printf(" default=");
      variant(&p->pparamdescex->varDefaultValue);
    }
    custom(ITypeInfo2_GetAllParamCustData(info, index, i, &data), &data);
    putchar('\n');
  }
  ITypeInfo2_ReleaseFuncDesc(info, f);
}

static void variable(ITypeInfo2 *info, UINT index) {
  VARDESC *v;
  CUSTDATA data;
  if (FAILED(ITypeInfo2_GetVarDesc(info, index, &v))) {
    printf("  var unreadable\n");
    return;
  }
  printf("  var");
  documentation(info, v->memid);
  printf(" id=%#lx kind=%d flags=%#x type=", v->memid, v->varkind, v->wVarFlags);
  type((ITypeInfo *)info, &v->elemdescVar.tdesc);
  if (v->varkind == VAR_PERINSTANCE) printf(" offset=%lu", v->oInst);
  if (v->varkind == VAR_CONST) {
    printf(" value=");
    variant(v->lpvarValue);
  }
  custom(ITypeInfo2_GetAllVarCustData(info, index, &data), &data);
  bindMember(info, v->memid, 0);
  putchar('\n');
  ITypeInfo2_ReleaseVarDesc(info, v);
}

static void typeInfo(ITypeInfo *plain, const char *label) {
  ITypeInfo2 *info;
  TYPEATTR *a;
  CUSTDATA data;
  HREFTYPE href;
  ITypeInfo_QueryInterface(plain, &IID_ITypeInfo2, (void **)&info);
  ITypeInfo2_GetTypeAttr(info, &a);
  printf("%s", label);
  documentation(info, MEMBERID_NIL);
  printf(" kind=%d guid=", a->typekind);
  guid(&a->guid);
  printf(" version=%d.%d flags=%#x size=%lu align=%d vft=%d", a->wMajorVerNum, a->wMinorVerNum, a->wTypeFlags,
         a->cbSizeInstance, a->cbAlignment, a->cbSizeVft);
  if (a->typekind == TKIND_ALIAS) {
    printf(" alias=");
    type(plain, &a->tdescAlias);
  }
  custom(ITypeInfo2_GetAllCustData(info, &data), &data);
  putchar('\n');
  for (UINT i = 0; i < a->cImplTypes; i++) {
    INT flags = 0;
    ITypeInfo2_GetImplTypeFlags(info, i, &flags);
    printf("  impl flags=%#x type=", flags);
    if (SUCCEEDED(ITypeInfo2_GetRefTypeOfImplType(info, i, &href))) reference(plain, href);
    if (a->typekind == TKIND_COCLASS) custom(ITypeInfo2_GetAllImplTypeCustData(info, i, &data), &data);
    putchar('\n');
  }
  for (UINT i = 0; i < a->cFuncs; i++) function(info, i, a->typekind);
  for (UINT i = 0; i < a->cVars; i++) variable(info, i);
  if (a->typekind == TKIND_DISPATCH && a->wTypeFlags & TYPEFLAG_FDUAL) {
    ITypeInfo *vtable;
    ITypeInfo2_GetRefTypeOfImplType(info, -1, &href);
    if (SUCCEEDED(ITypeInfo2_GetRefTypeInfo(info, href, &vtable))) typeInfo(vtable, "dual");
  }
  ITypeInfo2_ReleaseTypeAttr(info, a);
}

/* Finds a type again by its name, by its name in upper case, and by its GUID. */
static void lookUp(ITypeLib *library, ITypeInfo *info) {
  BSTR name = NULL;
  TYPEATTR *a;
  ITypeInfo *found = NULL;
  ITypeComp *comp, *inner = NULL;
  MEMBERID id;
  USHORT count = 1;
  ITypeInfo_GetDocumentation(info, MEMBERID_NIL, &name, NULL, NULL, NULL);
  if (FAILED(ITypeLib_FindName(library, name, 0, &found, &id, &count)) || count != 1) printf("UNFOUND name\n");
  CharUpperW(name);
  found = NULL;
  ITypeLib_GetTypeComp(library, &comp);
  ITypeComp_BindType(comp, name, LHashValOfName(0x409, name), &found, &inner);
  if (!found) printf("UNBOUND type\n");
  ITypeInfo_GetTypeAttr(info, &a);
  if (!IsEqualGUID(&a->guid, &GUID_NULL) && FAILED(ITypeLib_GetTypeInfoOfGuid(library, &a->guid, &found))) {
    printf("UNFOUND guid\n");
  }
  ITypeInfo_ReleaseTypeAttr(info, a);
  SysFreeString(name);
}

static void dump(const WCHAR *path) {
  ITypeLib *plain;
  ITypeLib2 *library;
  TLIBATTR *a;
  CUSTDATA data;
  BSTR name = NULL, help = NULL, file = NULL, dll = NULL;
  DWORD context = 0, stringContext = 0;
  HRESULT status = LoadTypeLibEx(path, REGKIND_NONE, &plain);
  printf("== %ls\n", path);
  if (FAILED(status)) {
    printf("UNLOADED %#lx\n", status);
    return;
  }
  ITypeLib_QueryInterface(plain, &IID_ITypeLib2, (void **)&library);
  ITypeLib2_GetLibAttr(library, &a);
  ITypeLib2_GetDocumentation(library, -1, &name, &help, &context, &file);
  ITypeLib2_GetDocumentation2(library, -1, 0, NULL, &stringContext, &dll);
  printf("library");
  field("name", name);
  field("help", help);
  field("helpfile", file);
  field("helpdll", dll);
  printf(" context=%lu stringcontext=%lu guid=", context, stringContext);
  guid(&a->guid);
  printf(" lcid=%#lx syskind=%d version=%d.%d flags=%#x", a->lcid, a->syskind, a->wMajorVerNum, a->wMinorVerNum,
         a->wLibFlags);
  custom(ITypeLib2_GetAllCustData(library, &data), &data);
  putchar('\n');
  for (UINT i = 0; i < ITypeLib_GetTypeInfoCount(plain); i++) {
    ITypeInfo *info;
    if (FAILED(ITypeLib_GetTypeInfo(plain, i, &info))) continue;
    typeInfo(info, "type");
    lookUp(plain, info);
    ITypeInfo_Release(info);
  }
  ITypeLib2_Release(library);
  ITypeLib_Release(plain);
}

int wmain(int argc, WCHAR **argv) {
  _setmode(_fileno(stdout), _O_BINARY);
  setvbuf(stdout, NULL, _IOFBF, 1 << 16);
  for (int i = 1; i < argc; i++) dump(argv[i]);
  return 0;
}
