/*
 * Prints the NDR64 request of each call of calls.h, or "-" for one that has NDR 2.0 alone. No library here has NDR64,
 * so this stands in for it: it does to the arguments what the fragments say, for the forms that requests.ts makes.
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include "random.h"
#include "ndr64types.h"
#include "calls.h"

enum {
    FC_POINTER = 0x14, FC_RP = 0x20, FC_UP = 0x21, FC_STRUCT = 0x30, FC_PSTRUCT = 0x31, FC_CONF_STRUCT = 0x32,
    FC_BOGUS_STRUCT = 0x34, FC_FORCED_BOGUS_STRUCT = 0x35, FC_CONF_BOGUS_STRUCT = 0x36, FC_FIX_ARRAY = 0x40,
    FC_CONF_ARRAY = 0x41, FC_CONFVAR_ARRAY = 0x43, FC_FORCED_BOGUS_ARRAY = 0x46, FC_BOGUS_ARRAY = 0x47,
    FC_ENCAPSULATED_UNION = 0x50, FC_NON_ENCAPSULATED_UNION = 0x51, FC_CONF_CHAR_STRING = 0x63,
    FC_CONF_WCHAR_STRING = 0x64, FC_NO_REPEAT = 0x80, FC_STRUCTPADN = 0x90, FC_EMBEDDED_COMPLEX = 0x91,
    FC_BUFFER_ALIGN = 0x92, FC_END = 0x93, FC_RANGE = 0xa4
};
/* By format character. */
static const unsigned SCALAR_SIZES[] = { 0, 1, 1, 2, 2, 4, 4, 8, 8 };
enum { POINTER_ID = 0x20000, HAS_RANGE = 4, MAX_DEFERRED = 4096 };

typedef const unsigned char *At;
#define AS(name, at) ((const NDR64_##name *)(at))

void *__RPC_USER MIDL_user_allocate(size_t size) { return malloc(size); }
void __RPC_USER MIDL_user_free(void *memory) { free(memory); }

static unsigned char buffer[1 << 20];
static size_t length;
/* The targets that follow the flat part in hand. `frame` is the struct or the stack that their sizes count from. */
static struct { At format, memory, frame; } deferred[MAX_DEFERRED];
static int deferredCount;

static void align(unsigned mask) { while (length & mask) buffer[length++] = 0; }
static void copy(const void *memory, size_t size) { memcpy(buffer + length, memory, size); length += size; }
static void number(ULONG64 value, unsigned size) { align(size - 1); copy(&value, size); }

static ULONG64 load(At memory, unsigned type) {
    ULONG64 value = 0;
    memcpy(&value, memory, SCALAR_SIZES[type]);
    return value;
}

static ULONG64 correlate(At format, At frame) {
    At variable = format + 4;
    if (*format & HAS_RANGE) variable = format + 8 + sizeof(NDR64_RANGE_FORMAT);
    return load(frame + AS(EXPR_VAR, variable)->Offset, AS(EXPR_VAR, variable)->VarType);
}

static ULONG64 pointerId(At format, At memory, At frame) {
    At target = *(At *)memory;
    if (!target) return 0;
    deferred[deferredCount++] = (__typeof__(*deferred)){ AS(POINTER_FORMAT, format)->Pointee, target, frame };
    return POINTER_ID;
}

/* Copies a block, and puts ids in place of the pointers that `layout` lists for each of `count` elements. */
static void block(At memory, size_t size, At layout, size_t count, At frame) {
    unsigned char *start = buffer + length;
    copy(memory, size);
    while (layout && *layout != FC_END) {
        const NDR64_REPEAT_FORMAT *repeat = *layout == FC_NO_REPEAT ? NULL : AS(REPEAT_FORMAT, layout);
        const size_t instance = sizeof(NDR64_POINTER_INSTANCE_HEADER_FORMAT) + sizeof(NDR64_POINTER_FORMAT);
        const unsigned pointers = repeat ? repeat->NumberOfPointers : 1;
        const int isFixed = *layout == FC_NO_REPEAT + 1;
        const size_t times = !repeat ? 1 : isFixed ? AS(FIXED_REPEAT_FORMAT, layout)->Iterations : count;
        layout += !repeat ? sizeof(NDR64_NO_REPEAT_FORMAT) : isFixed ? sizeof(NDR64_FIXED_REPEAT_FORMAT) : sizeof *repeat;
        for (size_t i = 0; i < times; i++) {
            const size_t element = repeat ? repeat->OffsetToArray + i * repeat->Increment : 0;
            for (At it = layout; it < layout + pointers * instance; it += instance) {
                const size_t offset = element + AS(POINTER_INSTANCE_HEADER_FORMAT, it)->Offset;
                const ULONG64 id = pointerId(it + sizeof(NDR64_POINTER_INSTANCE_HEADER_FORMAT), memory + offset,
                                             repeat && repeat->Flags.SetCorrMark ? memory + element : frame);
                memcpy(start + offset, &id, sizeof id);
            }
        }
        layout += pointers * instance;
    }
}

static size_t flat(At format, At memory, At frame);

static void members(At member, At pointers, At start, size_t size) {
    At memory = start;
    for (; *member != FC_END; member += *member == FC_EMBEDDED_COMPLEX ? 16 : 8) {
        if (*member == FC_STRUCTPADN) {
            memory += AS(MEMPAD_FORMAT, member)->MemPad;
        } else if (*member == FC_BUFFER_ALIGN) {
            align(member[1]);
        } else if (*member == FC_STRUCT) {
            align(member[1]);
            copy(memory, AS(SIMPLE_REGION_FORMAT, member)->RegionSize);
            memory += AS(SIMPLE_REGION_FORMAT, member)->RegionSize;
        } else if (*member == FC_POINTER) {
            memory += flat(pointers, memory, start);
            pointers += sizeof(NDR64_POINTER_FORMAT);
        } else {
            memory += flat(*member == FC_EMBEDDED_COMPLEX ? AS(EMBEDDED_COMPLEX_FORMAT, member)->Type : member, memory, start);
        }
    }
    if (memory != start + size) printf("the members do not fill their struct: ");
}

static At sizeOf(At array) {
    const int isBogus = *array == FC_BOGUS_ARRAY || *array == FC_FORCED_BOGUS_ARRAY;
    return isBogus ? AS(CONF_VAR_BOGUS_ARRAY_HEADER_FORMAT, array)->ConfDescription : AS(CONF_ARRAY_HEADER_FORMAT, array)->ConfDescriptor;
}

/* A conformant array after its size. */
static void elements(At format, At memory, At frame) {
    const NDR64_CONF_VAR_ARRAY_HEADER_FORMAT *plain = AS(CONF_VAR_ARRAY_HEADER_FORMAT, format);
    const NDR64_CONF_VAR_BOGUS_ARRAY_HEADER_FORMAT *bogus = AS(CONF_VAR_BOGUS_ARRAY_HEADER_FORMAT, format);
    const int isBlock = *format == FC_CONF_ARRAY || *format == FC_CONFVAR_ARRAY;
    At variance = *format == FC_CONF_ARRAY ? NULL : isBlock ? plain->VarDescriptor : bogus->VarDescription;
    ULONG64 count = correlate(variance ? variance : sizeOf(format), frame);
    if (variance) number(0, 8), number(count, 8);
    align(format[1]);
    At layout = format + (variance ? sizeof *plain : sizeof(NDR64_CONF_ARRAY_HEADER_FORMAT));
    if (isBlock) block(memory, count * plain->ElementSize, plain->Flags.HasPointerInfo ? layout : NULL, count, frame);
    else while (count--) memory += flat(bogus->FixedArrayFormat.Element, memory, frame);
}

static void arm(At selector, ULONG64 value, unsigned type, At memory) {
    number(value, SCALAR_SIZES[type]);
    align(AS(UNION_ARM_SELECTOR, selector)->Alignment);
    const NDR64_UNION_ARM *it = AS(UNION_ARM, selector + sizeof(NDR64_UNION_ARM_SELECTOR));
    while ((ULONG64)it->CaseValue != value) it++;
    flat(it->Type, memory, memory);
}

/* Writes all but the targets of pointers, and gives the size in memory. */
static size_t flat(At format, At memory, At frame) {
    const size_t size = AS(STRUCTURE_HEADER_FORMAT, format)->MemorySize;
    At tail = NULL;
    switch (*format) {
    case FC_RANGE:
        return flat(&AS(RANGE_FORMAT, format)->RangeType, memory, frame);
    case FC_UP:
        number(pointerId(format, memory, frame), 8);
        return 8;
    case FC_CONF_STRUCT:
    case FC_CONF_BOGUS_STRUCT:
        tail = *format == FC_CONF_STRUCT ? AS(CONF_STRUCTURE_HEADER_FORMAT, format)->ArrayDescription
                                         : AS(CONF_BOGUS_STRUCTURE_HEADER_FORMAT, format)->ConfArrayDescription;
        number(correlate(sizeOf(tail), memory), 8);
        /* fall through */
    case FC_STRUCT:
    case FC_PSTRUCT:
    case FC_BOGUS_STRUCT:
    case FC_FORCED_BOGUS_STRUCT:
        align(format[1]);
        if (*format >= FC_BOGUS_STRUCT) {
            At first = format + (tail ? sizeof(NDR64_CONF_BOGUS_STRUCTURE_HEADER_FORMAT) : sizeof(NDR64_BOGUS_STRUCTURE_HEADER_FORMAT));
            members(first, AS(BOGUS_STRUCTURE_HEADER_FORMAT, format)->PointerLayout, memory, size);
        } else {
            block(memory, size, *format == FC_PSTRUCT ? format + sizeof(NDR64_STRUCTURE_HEADER_FORMAT) : NULL, 1, memory);
        }
        if (tail) elements(tail, memory + size, memory);
        return size;
    case FC_FIX_ARRAY:
        align(format[1]);
        block(memory, size, AS(FIX_ARRAY_HEADER_FORMAT, format)->Flags.HasPointerInfo ? format + sizeof(NDR64_FIX_ARRAY_HEADER_FORMAT) : NULL, 0, frame);
        return size;
    case FC_CONF_ARRAY:
    case FC_CONFVAR_ARRAY:
    case FC_BOGUS_ARRAY:
    case FC_FORCED_BOGUS_ARRAY:
        number(correlate(sizeOf(format), frame), 8);
        elements(format, memory, frame);
        return 0;
    case FC_CONF_CHAR_STRING:
    case FC_CONF_WCHAR_STRING: {
        const size_t count = 1 + (*format == FC_CONF_CHAR_STRING ? strlen((const char *)memory) : wcslen((const wchar_t *)memory));
        number(count, 8), number(0, 8), number(count, 8);
        copy(memory, count * AS(STRING_HEADER_FORMAT, format)->ElementSize);
        return 0;
    }
    case FC_ENCAPSULATED_UNION: {
        const NDR64_ENCAPSULATED_UNION *it = AS(ENCAPSULATED_UNION, format);
        align(it->Alignment);
        arm((At)(it + 1), load(memory, it->SwitchType), it->SwitchType, memory + it->MemoryOffset);
        return it->MemorySize;
    }
    case FC_NON_ENCAPSULATED_UNION: {
        const NDR64_NON_ENCAPSULATED_UNION *it = AS(NON_ENCAPSULATED_UNION, format);
        align(it->Alignment);
        arm((At)(it + 1), correlate(it->Switch, frame), it->SwitchType, memory);
        return it->MemorySize;
    }
    default:
        if (*format >= ARRAYSIZE(SCALAR_SIZES)) return printf("unknown format %x: ", *format), 0;
        number(load(memory, *format), SCALAR_SIZES[*format]);
        return SCALAR_SIZES[*format];
    }
}

static void whole(At format, At memory, At frame) {
    const int first = deferredCount;
    flat(format, memory, frame);
    for (int i = first; i < deferredCount; i++) whole(deferred[i].format, deferred[i].memory, deferred[i].frame);
    deferredCount = first;
}

CLIENT_CALL_RETURN RPC_VAR_ENTRY NdrClientCall3(MIDL_STUBLESS_PROXY_INFO *info, unsigned __LONG32 opnum, void *result, ...) {
    va_list arguments;
    va_start(arguments, result);
    At stack = (At)arguments;
    const NDR64_PROC_FORMAT *procedure = ((const FormatInfoRef *)info->pSyntaxInfo[1].FmtStringOffset)[opnum];
    const NDR64_PARAM_FORMAT *param = AS(PARAM_FORMAT, (At)(procedure + 1) + procedure->ExtensionSize);
    length = 0;
    for (unsigned i = 0; i < procedure->NumberOfParams; i++, param++) {
        At type = param->Type, memory = stack + param->StackOffset;
        if (param->Attributes.IsSimpleRef || *type == FC_RP) memory = *(At *)memory;
        whole(*type == FC_RP ? AS(POINTER_FORMAT, type)->Pointee : type, memory, stack);
    }
    for (size_t i = 0; i < length; i++) printf("%02x", buffer[i]);
    printf("\n");
    fflush(stdout);
    va_end(arguments);
    return (CLIENT_CALL_RETURN){ 0 };
}

CLIENT_CALL_RETURN RPC_VAR_ENTRY NdrClientCall2(PMIDL_STUB_DESC descriptor, PFORMAT_STRING format, ...) {
    printf("-\n");
    return (CLIENT_CALL_RETURN){ 0 };
}

int main(void) {
    sendRandom(NULL);
    return 0;
}
