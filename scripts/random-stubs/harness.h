/* Makes and checks the values of the random interfaces. One walk over a value does either, by its mode. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* REFILL gives new values to what is already there. */
enum Mode { FILL, CHECK, REFILL };

/* Sizes, arms and null pointers come from `shape`, which both sides replay; all else comes from `values`. */
typedef struct { enum Mode mode; ULONGLONG shape, values; int depth; } Walk;

static volatile LONG faults;

static void fault(const char *what) {
    if (InterlockedIncrement(&faults) <= 3) printf("fault: %s\n", what);
}

static ULONGLONG step(ULONGLONG *state) {
    ULONGLONG z = *state += 0x9e3779b97f4a7c15ull;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ull;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebull;
    return z ^ (z >> 31);
}

static Walk walk(enum Mode mode, ULONG seed, int param, int reply) {
    Walk w = { mode, seed * 1000ull + param, (seed * 1000ull + param) * 2 + reply + 12345, 0 };
    return w;
}

/* Each block has its size before it and a mark after it, so that an overrun shows when it is freed. */
#define MARK 0x5ca1ab1e0ddba115ull

void *__RPC_USER MIDL_user_allocate(size_t size) {
    ULONGLONG mark = MARK, *block = malloc(size + 24);
    block[0] = size;
    block[1] = MARK;
    memset(block + 2, 0, size);
    memcpy((char *)(block + 2) + size, &mark, 8);
    return block + 2;
}

void __RPC_USER MIDL_user_free(void *memory) {
    ULONGLONG mark = MARK, *block = (ULONGLONG *)memory - 2;
    if (!memory) return;
    if (block[1] != MARK) return fault("freed what was not allocated");
    if (memcmp((char *)memory + block[0], &mark, 8)) return fault("wrote past a block");
    block[1] = 0;
    free(block);
}

/* Wine makes the buffer too small for some unions and conformant structs. This parameter asks for room to spare. */
ULONG __RPC_USER Slack_UserSize(ULONG *flags, ULONG size, Slack *p) { return size + 65536; }
unsigned char *__RPC_USER Slack_UserMarshal(ULONG *flags, unsigned char *buffer, Slack *p) { return buffer; }
unsigned char *__RPC_USER Slack_UserUnmarshal(ULONG *flags, unsigned char *buffer, Slack *p) { return buffer; }
void __RPC_USER Slack_UserFree(ULONG *flags, Slack *p) {}

#define DRAW(count) ((int)(step(&w.shape) % (count)))
#define PUT(place, value) do { __typeof__(place) wanted = (value); \
    if (w.mode != CHECK) place = wanted; else if (place != wanted) fault(#place); } while (0)
#define ANY() step(&w.values)

/* Whether to go on to what a pointer points at. */
#define REACH(place, size, nullable) reach(&w, (void **)&(place), size, nullable, #place)

static int reach(Walk *w, void **place, size_t size, int nullable, const char *name) {
    int present = !nullable || (step(&w->shape) % 4 != 0 && w->depth < 4);
    if (w->mode == FILL) *place = present ? MIDL_user_allocate(size) : NULL;
    else if (present != (*place != NULL)) fault(name);
    return present && *place;
}

#define TEXT_OF(place, length) do { int at, end = (length); \
    for (at = 0; at < end; at++) PUT((place)[at], ANY() % 255 + 1); \
    PUT((place)[end], 0); } while (0)

static LONG WINAPI crashed(EXCEPTION_POINTERS *info) {
    printf("exception %#lx\n", info->ExceptionRecord->ExceptionCode);
    TerminateProcess(GetCurrentProcess(), 2);
    return EXCEPTION_EXECUTE_HANDLER;
}

/* Runs the interfaces from argv[1] on, naming each first, so that a crash shows whose it is. */
static int run(int argc, char **argv, int count, RPC_IF_HANDLE *specs, void (**tests)(handle_t)) {
    char endpoint[32];
    RPC_CSTR text;
    handle_t binding;
    int i;
    setvbuf(stdout, NULL, _IONBF, 0);
    SetUnhandledExceptionFilter(crashed);
    sprintf(endpoint, "midlc-random-%lu", GetCurrentProcessId());
    if (RpcServerUseProtseqEpA((RPC_CSTR) "ncalrpc", 1, (RPC_CSTR)endpoint, NULL)) return 1;
    for (i = 0; i < count; i++) RpcServerRegisterIf(specs[i], NULL, NULL);
    RpcServerListen(1, 1, TRUE);
    RpcStringBindingComposeA(NULL, (RPC_CSTR) "ncalrpc", NULL, (RPC_CSTR)endpoint, NULL, &text);
    RpcBindingFromStringBindingA(text, &binding);
    for (i = argc > 1 ? atoi(argv[1]) : 0; i < count; i++) {
        printf("start %d\n", i);
        faults = 0;
        tests[i](binding);
        if (faults) return 1;
    }
    printf("done\n");
    return 0;
}

/* /protocol all links with these too. Wine never chooses NDR64, so it never calls them. */
ULONG __RPC_USER Slack_UserSize64(ULONG *flags, ULONG size, Slack *p) { abort(); }
unsigned char *__RPC_USER Slack_UserMarshal64(ULONG *flags, unsigned char *buffer, Slack *p) { abort(); }
unsigned char *__RPC_USER Slack_UserUnmarshal64(ULONG *flags, unsigned char *buffer, Slack *p) { abort(); }
void __RPC_USER Slack_UserFree64(ULONG *flags, Slack *p) { abort(); }
