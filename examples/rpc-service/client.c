#include <stdio.h>
#include <stdlib.h>
#include "notes.h"

void *__RPC_USER MIDL_user_allocate(size_t size) { return malloc(size); }
void __RPC_USER MIDL_user_free(void *memory) { free(memory); }

int main(void) {
    handle_t server;
    Notebook notebook = NULL;
    Note *list = NULL;
    LONG count;
    if (RpcBindingFromStringBindingA((RPC_CSTR) "ncalrpc:[notes]", &server)) return 1;

    OpenNotebook(server, &notebook);
    AddNote(notebook, &(Note){ 1, L"Water the plants" });
    AddNote(notebook, &(Note){ 2, L"Oil the gate" });
    ListNotes(notebook, &count, &list);
    for (LONG i = 0; i < count; i++) {
        printf("%ld: %ls\n", list[i].priority, list[i].text);
        MIDL_user_free(list[i].text);
    }
    MIDL_user_free(list);
    CloseNotebook(&notebook);

    error_status_t status = Shutdown(server);
    RpcBindingFree(&server);
    return status;
}
