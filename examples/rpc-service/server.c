#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include "notes.h"

#define CAPACITY 100

typedef struct { LONG count; Note notes[CAPACITY]; } Book;

void *__RPC_USER MIDL_user_allocate(size_t size) {
    void *memory = calloc(1, size);
    if (!memory) RpcRaiseException(RPC_S_OUT_OF_MEMORY);
    return memory;
}

void __RPC_USER MIDL_user_free(void *memory) { free(memory); }

/* The stub frees what a call brings in and what it sends out, so the book keeps copies of its own. */
static Note copy(const Note *note) {
    const wchar_t *text = note->text ? note->text : L"";
    return (Note){ note->priority, wcscpy(MIDL_user_allocate((wcslen(text) + 1) * sizeof *text), text) };
}

void OpenNotebook(handle_t server, Notebook *notebook) { *notebook = MIDL_user_allocate(sizeof(Book)); }

boolean AddNote(Notebook notebook, const Note *note) {
    Book *book = notebook;
    if (book->count == CAPACITY) return FALSE;
    book->notes[book->count++] = copy(note);
    return TRUE;
}

void ListNotes(Notebook notebook, LONG *count, Note **list) {
    Book *book = notebook;
    *count = book->count;
    *list = MIDL_user_allocate(sizeof book->notes);
    for (LONG i = 0; i < book->count; i++) (*list)[i] = copy(&book->notes[i]);
}

void __RPC_USER Notebook_rundown(Notebook notebook) {
    Book *book = notebook;
    for (LONG i = 0; i < book->count; i++) free(book->notes[i].text);
    free(book);
}

void CloseNotebook(Notebook *notebook) {
    Notebook_rundown(*notebook);
    *notebook = NULL;
}

static HANDLE stopping;

error_status_t Shutdown(handle_t server) { return SetEvent(stopping) ? RPC_S_OK : GetLastError(); }

int main(void) {
    stopping = CreateEventW(NULL, TRUE, FALSE, NULL);
    RPC_STATUS status = RpcServerUseProtseqEpA((RPC_CSTR) "ncalrpc", RPC_C_PROTSEQ_MAX_REQS_DEFAULT, (RPC_CSTR) "notes", NULL);
    if (!status) status = RpcServerRegisterIf(notes_v1_0_s_ifspec, NULL, NULL);
    if (!status) status = RpcServerListen(1, RPC_C_LISTEN_MAX_CALLS_DEFAULT, TRUE);
    if (status) return status;
    puts("Listening.");
    fflush(stdout);
    WaitForSingleObject(stopping, INFINITE);
    RpcMgmtStopServerListening(NULL);
    return RpcMgmtWaitServerListen();
}
