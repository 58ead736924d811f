/* Prints the request of each call of calls.h as it arrives. */
#include <stdio.h>
#include <stdlib.h>
#include "random.h"
#include "calls.h"

void *__RPC_USER MIDL_user_allocate(size_t size) { return malloc(size); }
void __RPC_USER MIDL_user_free(void *memory) { free(memory); }

static void __RPC_STUB print(PRPC_MESSAGE message) {
    for (unsigned i = 0; i < message->BufferLength; i++) printf("%02x", ((unsigned char *)message->Buffer)[i]);
    printf("\n");
    fflush(stdout);
    message->BufferLength = 0;
    I_RpcGetBuffer(message);
}

int main(void) {
    RPC_DISPATCH_FUNCTION functions[CALLS];
    RPC_DISPATCH_TABLE table = { CALLS, functions };
    RPC_SERVER_INTERFACE printer = *(RPC_SERVER_INTERFACE *)random_v1_0_c_ifspec;
    char endpoint[32];
    RPC_CSTR text;
    handle_t h;
    for (int i = 0; i < CALLS; i++) functions[i] = print;
    printer.DispatchTable = &table;
    sprintf(endpoint, "midlc-requests-%lu", GetCurrentProcessId());
    RpcServerUseProtseqEpA((RPC_CSTR)"ncalrpc", 1, (RPC_CSTR)endpoint, NULL);
    RpcServerRegisterIf(&printer, NULL, NULL);
    RpcServerListen(1, 1, TRUE);
    RpcStringBindingComposeA(NULL, (RPC_CSTR)"ncalrpc", NULL, (RPC_CSTR)endpoint, NULL, &text);
    RpcBindingFromStringBindingA(text, &h);
    sendRandom(h);
    return 0;
}
