/** `_i.c`: the definitions of the GUID constants. */
import { asyncInterface } from '../model/async';
import type { Program } from '../model/program';
import { guidConstant } from './guids';
import { banner, guidList } from './text';

const PROLOGUE = `
#include <rpc.h>
#include <rpcndr.h>

#ifdef __cplusplus
extern "C"{
#endif

#ifdef _MIDL_USE_GUIDDEF_

#ifndef INITGUID
#define INITGUID
#include <guiddef.h>
#undef INITGUID
#else
#include <guiddef.h>
#endif

#define MIDL_DEFINE_GUID(type,name,l,w1,w2,b1,b2,b3,b4,b5,b6,b7,b8) \\
        DEFINE_GUID(name,l,w1,w2,b1,b2,b3,b4,b5,b6,b7,b8)

#else

#include <guiddef.h>

/* selectany lets several files of one program include this one. */
#ifdef __cplusplus
#define MIDL_DEFINE_GUID(type,name,l,w1,w2,b1,b2,b3,b4,b5,b6,b7,b8) \\
        extern const type DECLSPEC_SELECTANY name = {l,w1,w2,{b1,b2,b3,b4,b5,b6,b7,b8}}
#else
#define MIDL_DEFINE_GUID(type,name,l,w1,w2,b1,b2,b3,b4,b5,b6,b7,b8) \\
        const type DECLSPEC_SELECTANY name = {l,w1,w2,{b1,b2,b3,b4,b5,b6,b7,b8}}
#endif

#endif

`;

const EPILOGUE = `#undef MIDL_DEFINE_GUID

#ifdef __cplusplus
}
#endif
`;

export function emitIid(program: Program): string | undefined {
  let definitions = '';
  for (const statement of program.statements) {
    const twin = statement.kind === 'interface' ? asyncInterface(statement) : undefined;
    for (const constant of [guidConstant(statement), twin && guidConstant(twin)]) {
      if (constant)
        definitions += `MIDL_DEFINE_GUID(${constant.type}, ${constant.name},${guidList(constant.guid, ',')});\n\n`;
    }
  }
  return definitions ? banner(program, 'The IIDs and CLSIDs') + PROLOGUE + definitions + EPILOGUE : undefined;
}
