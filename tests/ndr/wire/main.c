/* Prints the request of each call of `wire` as it arrives, then the results of the calls of `served`. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "wire.h"

static void *blocks[64];
static int blockCount;

void *__RPC_USER MIDL_user_allocate(size_t size) { return blocks[blockCount++ % 64] = calloc(1, size); }
void __RPC_USER MIDL_user_free(void *memory) { }

static int isAllocated(void *memory) {
    for (int i = 0; i < 64; i++) if (blocks[i] == memory) return 1;
    return 0;
}

ULONG __RPC_USER Level_UserSize(ULONG *flags, ULONG size, Level *p) { return size + 8; }
unsigned char *__RPC_USER Level_UserMarshal(ULONG *flags, unsigned char *buffer, Level *p) {
    *(LONG *)buffer = *p * 10;
    return buffer + 4;
}
unsigned char *__RPC_USER Level_UserUnmarshal(ULONG *flags, unsigned char *buffer, Level *p) {
    *p = *(LONG *)buffer / 10.0f;
    return buffer + 4;
}
void __RPC_USER Level_UserFree(ULONG *flags, Level *p) { }

void s_Ring(handle_t h, LONG code, error_status_t *status) {
    *status = 99;
    if (code) RpcRaiseException(code);
}
LONG s_Tenths(handle_t h, Level first, float plain, Level second, Level onStack) {
    return first * 10 + plain * 1000 + second * 100000 + onStack * 10000000.0;
}
LONG s_Owned(handle_t h, LONG *given, hyper *made) {
    *made = *given + 1;
    return isAllocated(made);
}

/* No request of `wire` reaches its stubs. */
void s_Open(handle_t h, char first, Items *items) { }
void s_Encapsulated(handle_t h, char first, Boxed *boxed) { }
void s_Strings(handle_t h, unsigned char *narrow, wchar_t *wide) { }
void s_Grid(handle_t h, char first, Padded grid[2][2]) { }
void s_Rows(handle_t h, LONG count, Row *rows) { }
void s_Jagged(handle_t h, LONG rows, LONG columns, short **cells) { }
void s_Arm(handle_t h, Info *info, LONG level) { }
void s_Holder(handle_t h, LONG before[6], Property *property) { }

static void __RPC_STUB print(PRPC_MESSAGE message) {
    for (unsigned i = 0; i < message->BufferLength; i++) printf("%02x", ((unsigned char *)message->Buffer)[i]);
    printf("\n");
    message->BufferLength = 0;
    I_RpcGetBuffer(message);
}

static void sendRequests(handle_t h) {
    static union { Items items; hyper room[3]; } open = { .room = { 2, 6, 7 } };
    static Boxed boxed = { 1, { .narrow = 13 } };
    static Padded grid[2][2] = { { { 1, 2 }, { 3, 4 } }, { { 5, 6 }, { 7, 8 } } };
    static Row rows[] = { { 1, 2, 3 }, { 4, 5, 6 } };
    static short first[] = { 1, 2, 3 }, second[] = { 10, 11, 12 }, *cells[] = { first, second };
    Open(h, 14, &open.items);
    Encapsulated(h, 14, &boxed);
    Strings(h, (unsigned char *)"odd", L"even");
    Grid(h, 15, grid);
    Rows(h, 2, rows);
    Jagged(h, 2, 3, cells);

    static Info info = { .eight = 0x1112131415161718 };
    static Property property = { NULL, { 4, { .eight = 0x1112131415161718 } } };
    static LONG before[6] = { [5] = 7 };
    Arm(h, &info, 1);
    Arm(h, &info, 2);
    Arm(h, &info, 4);
    Holder(h, before, &property);
}

int main(void) {
    RPC_DISPATCH_FUNCTION functions[] = { print, print, print, print, print, print, print, print };
    RPC_DISPATCH_TABLE table = { 8, functions };
    RPC_SERVER_INTERFACE printer = *(RPC_SERVER_INTERFACE *)s_wire_v1_0_s_ifspec;
    char endpoint[32];
    RPC_CSTR text;
    handle_t h;
    printer.DispatchTable = &table;
    sprintf(endpoint, "midlc-wire-%lu", GetCurrentProcessId());
    RpcServerUseProtseqEpA((RPC_CSTR)"ncalrpc", 1, (RPC_CSTR)endpoint, NULL);
    RpcServerRegisterIf(&printer, NULL, NULL);
    RpcServerRegisterIf(s_served_v1_0_s_ifspec, NULL, NULL);
    RpcServerListen(1, 1, TRUE);
    RpcStringBindingComposeA(NULL, (RPC_CSTR)"ncalrpc", NULL, (RPC_CSTR)endpoint, NULL, &text);
    RpcBindingFromStringBindingA(text, &h);
    sendRequests(h);

    error_status_t good = 1, bad = 1;
    LONG given = 41;
    hyper made = 0;
    Ring(h, 0, &good);
    Ring(h, 1234, &bad);
    printf("status %lu %lu\n", good, bad);
    printf("tenths %ld\n", Tenths(h, 1.5f, 2.5f, 3.5f, 4.5f));
    LONG allocated = Owned(h, &given, &made);
    printf("allocated %ld %d\n", allocated, (int)made);
    return 0;
}
