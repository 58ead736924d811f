/* server PROTOCOL ENDPOINT: each reply depends on all that came in, so the client's checks cover both ways. */
#include <stdio.h>
#include <string.h>
#include <wchar.h>
#include "extras.h"
#include "kinds.h"

#define NEW(type, count) ((type *)MIDL_user_allocate((count) * sizeof(type)))

/* Weighted, so that order matters. */
#define DIGEST(items, count) ({ LONG sum = 0; for (int i = 0; i < (count); i++) sum = sum * 10 + (items)[i]; sum; })

static HANDLE stopped;

hyper s_Integers(char a, unsigned short b, LONG c, hyper d, byte *e) { return d + c + b + a + (*e)++; }

void s_Reals(float a, double b, double *sum, float *doubled) {
    *sum = a + b;
    *doubled *= 2;
}

void s_Enums(Colour colour, Level level, Colour *other, Level *flipped) {
    *other = colour == Green && level == High ? Red : Green;
    *flipped = *flipped == Low ? High : Low;
}

LONG s_Ranged(LONG n) { return n; }

LONG s_Pointers(LONG *some, LONG *none, LONG **inner) {
    **inner += *some;
    return none == NULL;
}

void s_Strings(const unsigned char *narrow, const wchar_t *wide, Text *joined) {
    wchar_t *end = joined->units = NEW(wchar_t, 64);
    while (*narrow) *end++ = *narrow++;
    wcscpy(end, wide);
}

LONG s_Arrays(LONG fixed[2][3], LONG n, short sized[], LONG *doubled) {
    for (int i = 0; i < n * 2; i++) doubled[i] = sized[i / 2];
    return DIGEST(fixed[0], 3) * 1000 + DIGEST(fixed[1], 3);
}

void s_Window(LONG size, LONG *length, short *items) {
    items[*length] = DIGEST(items, *length) + size;
    ++*length;
}

void s_Allocated(LONG *count, Point **points) {
    *points = NEW(Point, *count = 3);
    for (int i = 0; i < *count; i++) (*points)[i] = (Point){ i, -i };
}

void s_Structs(Point byValue, Padded *padded, Conformant *conformant, Varying *varying) {
    padded->tag++;
    padded->big += byValue.x * 10 + byValue.y;
    padded->grid[1][2] += DIGEST(conformant->items, conformant->count);
    varying->items[varying->length] = DIGEST(varying->items, varying->length);
    varying->length++;
}

void s_Grow(Shape *shape, Shape *grown) {
    grown->name = wcscat(wcscpy(NEW(wchar_t, 32), shape->name), L"+");
    grown->count = shape->count + 1;
    grown->points = memcpy(NEW(Point, grown->count), shape->points, shape->count * sizeof(Point));
    grown->points[shape->count] = (Point){ 8, 9 };
}

void s_Reverse(Node *list, Node **reversed) {
    for (*reversed = NULL; list; list = list->next) {
        Node *node = NEW(Node, 1);
        *node = (Node){ list->value, *reversed };
        *reversed = node;
    }
}

void s_Unions(LONG count, Tagged *tagged, Boxed *boxed) {
    for (Tagged *it = tagged; it < tagged + count; it++) {
        if (it->kind == 1) it->value.whole++;
        if (it->kind == 2) it->value.real /= 2;
        if (it->kind == 3) it->value.point->y += it->value.point->x;
    }
    *boxed = (Boxed){ 2, { .wide = boxed->u.narrow * 100000 } };
}

void s_Open(LONG start, Counter *counter) { *(LONG *)(*counter = NEW(LONG, 1)) = start; }
LONG s_Next(Counter counter) { return ++*(LONG *)counter; }
void __RPC_USER Counter_rundown(Counter counter) { MIDL_user_free(counter); }

void s_Close(Counter *counter) {
    Counter_rundown(*counter);
    *counter = NULL;
}

void s_Stop(void) { SetEvent(stopped); }

Triple s_Rotate(Triple triple) { return (Triple){ triple.b, triple.c, triple.a }; }
double s_Half(float value) { return 0; }
static double ManagedHalf(float value) { return value / 2; }

LONG_PTR s_Negate(LONG_PTR value, ULONG_PTR *top) {
    ++*top;
    return -value;
}

LONG s_Aliases(LONG *one, LONG *other) { return one == other ? *one : -1; }
LONG s_Slice(LONG first, LONG last, unsigned char text[10]) { return DIGEST(text, 6); }
LONG s_Expressions(Triple *sizes, LONG *a, LONG *b) { return DIGEST(a, sizes->b) * 100 + DIGEST(b, sizes->c + 1); }
LONG s_Rows(LONG rows, LONG columns, LONG **cells) { return DIGEST(cells[0], columns) * 1000 + DIGEST(cells[rows - 1], columns); }
LONG s_Matrix(LONG rows, LONG cells[][3]) { return DIGEST(cells[0], 3) * 1000 + DIGEST(cells[rows - 1], 3); }

void s_Records(Packed *packed, Rounded *rounded) {
    packed->third = packed->first + packed->second + strlen((char *)packed->text);
    rounded->after += DIGEST(rounded->cells, 4) + rounded->status;
}

void s_Fill(LONG size, unsigned char *text) { snprintf((char *)text, size, "room for %ld", size); }
void s_Lengthen(Duration in, Duration *out) { *out = (Duration){ in.minutes + 1, in.seconds + 2 }; }
void s_Tax(Money *price) { price->amount *= 1.5; }
LONG s_Bound(Address address, LONG value) { return value + (address[0] != 0); }

double s_Routed(LONG value, Route route) { return value + route.offset + 0.5; }
Ticket s_Issue(Outer *outer) { return (Ticket)(LONG_PTR)(outer->bias + DIGEST(outer->inner.items, outer->inner.count)); }
LONG s_Redeem(Ticket ticket) { return (LONG_PTR)ticket; }
void __RPC_USER Ticket_rundown(Ticket ticket) {}

error_status_t s_Fail(LONG code) {
    if (code) RpcRaiseException(code);
    return 0;
}

void s_FailInto(LONG code, error_status_t *status) { s_Fail(code); }

void s_Later(PRPC_ASYNC_STATE async, LONG value, LONG *square) {
    LONG result = value + 1;
    *square = value * value;
    RpcAsyncCompleteCall(async, &result);
}

int main(int argc, char **argv) {
    extras_v1_0_epv_t managers = *(extras_v1_0_epv_t *)((RPC_SERVER_INTERFACE *)s_extras_v1_0_s_ifspec)->DefaultManagerEpv;
    managers.Half = ManagedHalf;
    stopped = CreateEventA(NULL, TRUE, FALSE, NULL);
    if (RpcServerUseProtseqEpA((RPC_CSTR)argv[1], 4, (RPC_CSTR)argv[2], NULL) ||
        RpcServerRegisterIf(s_kinds_v2_3_s_ifspec, NULL, NULL) || RpcServerRegisterIf(s_extras_v1_0_s_ifspec, &(UUID){ 0 }, &managers) ||
        RpcServerListen(1, 4, TRUE))
        return 1;
    puts("ready");
    fflush(stdout);
    if (WaitForSingleObject(stopped, 120000) != WAIT_OBJECT_0) return 1;
    RpcMgmtStopServerListening(NULL);
    return RpcMgmtWaitServerListen();
}
