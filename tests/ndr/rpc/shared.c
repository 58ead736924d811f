/* The routines that the stubs need on both sides. */
#include <stdlib.h>
#include <string.h>
#include "extras.h"

void *__RPC_USER MIDL_user_allocate(size_t size) { return calloc(1, size); }
void __RPC_USER MIDL_user_free(void *memory) { free(memory); }

static unsigned char *put(unsigned char *buffer, LONG value) { return (unsigned char *)memcpy(buffer, &value, 4) + 4; }

ULONG __RPC_USER Duration_UserSize(ULONG *flags, ULONG size, Duration *p) { return size + 8; }
unsigned char *__RPC_USER Duration_UserMarshal(ULONG *flags, unsigned char *buffer, Duration *p) {
    return put(buffer, p->minutes * 60 + p->seconds);
}
unsigned char *__RPC_USER Duration_UserUnmarshal(ULONG *flags, unsigned char *buffer, Duration *p) {
    p->minutes = *(LONG *)buffer / 60;
    p->seconds = *(LONG *)buffer % 60;
    return buffer + 4;
}
void __RPC_USER Duration_UserFree(ULONG *flags, Duration *p) {}

ULONG __RPC_USER Money_UserSize(ULONG *flags, ULONG size, Money *p) { return size + 8; }
unsigned char *__RPC_USER Money_UserMarshal(ULONG *flags, unsigned char *buffer, Money *p) {
    return put(buffer, p->amount * 100);
}
unsigned char *__RPC_USER Money_UserUnmarshal(ULONG *flags, unsigned char *buffer, Money *p) {
    p->amount = *(LONG *)buffer / 100.0;
    p->currency = "EUR";
    return buffer + 4;
}
void __RPC_USER Money_UserFree(ULONG *flags, Money *p) {}
