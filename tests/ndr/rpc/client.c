/* client ENDPOINT: prints each check that fails, then how many there were. */
#include <stdio.h>
#include <string.h>
#include <wchar.h>
#include "extras.h"
#include "kinds.h"

static int checks, binds;
#define CHECK(condition) (checks++, (condition) || printf("line %d: %s\n", __LINE__, #condition))

static handle_t connect_to(const char *endpoint) {
    RPC_CSTR text;
    handle_t binding;
    RpcStringBindingComposeA(NULL, (RPC_CSTR) "ncalrpc", NULL, (RPC_CSTR)endpoint, NULL, &text);
    RpcBindingFromStringBindingA(text, &binding);
    return binding;
}

handle_t __RPC_USER Address_bind(Address address) {
    binds++;
    return connect_to((char *)address);
}

void __RPC_USER Address_unbind(Address address, handle_t binding) {
    binds += 10;
    RpcBindingFree(&binding);
}

handle_t __RPC_USER Route_bind(Route route) { return Address_bind(route.endpoint); }
void __RPC_USER Route_unbind(Route route, handle_t binding) { Address_unbind(route.endpoint, binding); }

static void check_scalars(void) {
    byte e = 200;
    CHECK(Integers(-3, 60000, -100000, 1ll << 40, &e) == (1ll << 40) - 100000 + 60000 - 3 + 200 && e == 201);
    double sum = 0;
    float doubled = 1.25f;
    Reals(0.5f, 1e10, &sum, &doubled);
    CHECK(sum == 1e10 + 0.5 && doubled == 2.5f);
    Colour other = Green;
    Level flipped = Low;
    Enums(Green, High, &other, &flipped);
    CHECK(other == Red && flipped == High);
    CHECK(Ranged(10) == 10);
    LONG some = 5, value = 7, *inner = &value;
    CHECK(Pointers(&some, NULL, &inner) == 1 && *inner == 12);
    Text joined = { NULL };
    Strings((unsigned char *)"snow", L"man \x2603", &joined);
    CHECK(wcscmp(joined.units, L"snowman \x2603") == 0);
}

static void check_arrays(void) {
    LONG fixed[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } }, doubled[5] = { [4] = 99 };
    CHECK(Arrays(fixed, 2, (short[]){ 7, -8 }, doubled) == 123456);
    CHECK(memcmp(doubled, (LONG[]){ 7, 7, -8, -8, 99 }, sizeof doubled) == 0);
    short items[4] = { 1, 2, 3, 4 };
    LONG length = 2;
    Window(4, &length, items);
    CHECK(length == 3 && items[2] == 16 && items[3] == 4);
    Point *points = NULL;
    Allocated(&length, &points);
    CHECK(length == 3 && points[2].x == 2 && points[2].y == -2);
}

static void check_records(void) {
    Padded padded = { 'a', 1ll << 33, { { 1, 2, 3 }, { 4, 5, 6 } } };
    struct { LONG count; short items[2]; } conformant = { 2, { 3, 4 } };
    struct { LONG size, length, items[4]; } varying = { 4, 2, { 5, 6, 0, 9 } };
    Structs((Point){ 1, 2 }, &padded, (Conformant *)&conformant, (Varying *)&varying);
    CHECK(padded.tag == 'b' && padded.big == (1ll << 33) + 12 && padded.grid[1][1] == 5 && padded.grid[1][2] == 40);
    CHECK(varying.length == 3 && varying.items[2] == 56 && varying.items[3] == 9);
    Shape shape = { L"line", 2, (Point[]){ { 1, 2 }, { 3, 4 } } }, grown = { 0 };
    Grow(&shape, &grown);
    CHECK(wcscmp(grown.name, L"line+") == 0 && grown.count == 3 && grown.points[1].y == 4 && grown.points[2].x == 8);
    Node *list = NULL;
    Reverse(&(Node){ 1, &(Node){ 2, &(Node){ 3, NULL } } }, &list);
    CHECK(list->value == 3 && list->next->value == 2 && list->next->next->value == 1 && !list->next->next->next);
    Tagged tagged[] = { { 1, { .whole = 41 } }, { 2, { .real = 5 } }, { 3, { .point = &(Point){ 2, 3 } } }, { 9 } };
    Boxed boxed = { 1, { .narrow = -7 } };
    Unions(4, tagged, &boxed);
    CHECK(tagged[0].value.whole == 42 && tagged[1].value.real == 2.5 && tagged[2].value.point->y == 5 && tagged[3].kind == 9);
    CHECK(boxed.kind == 2 && boxed.u.wide == -700000);
}

static void check_context(void) {
    Counter one = NULL, two = NULL;
    Open(10, &one);
    Open(20, &two);
    CHECK(Next(one) == 11 && Next(two) == 21 && Next(one) == 12);
    Close(&one);
    Close(&two);
    CHECK(!one && !two);
}

static void check_extras(char *endpoint) {
    Triple triple = Rotate((Triple){ 1, 2, 3 });
    CHECK(triple.a == 2 && triple.b == 3 && triple.c == 1);
    CHECK(Half(5) == 2.5);
    ULONG_PTR top = 0xfffffff0;
    CHECK(Negate(7, &top) == -7 && top == 0xfffffff1);
    LONG one = 4, other = 4;
    CHECK(Aliases(&one, &one) == 4 && Aliases(&one, &other) == -1);
    CHECK(Slice(2, 4, (unsigned char[10]){ 1, 2, 3, 4, 5, 6 }) == 3450);
    CHECK(Expressions(&triple, (LONG[]){ 1, 2, 3 }, (LONG[]){ 4, 5 }) == 12345);
    LONG cells[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } };
    CHECK(Rows(2, 3, (LONG *[]){ cells[1], cells[0] }) == 456123);
    CHECK(Matrix(2, cells) == 123456);
    Packed packed = { 10, 20, 0, (unsigned char[]){ "four" } };
    Rounded rounded = { 3, (byte[]){ 1, 2, 3, 4 }, 20000, 300000 };
    Records(&packed, &rounded);
    CHECK(packed.third == 34 && rounded.after == 321234);
    char text[16];
    Fill(sizeof text, (unsigned char *)text);
    CHECK(strcmp(text, "room for 16") == 0);
    Duration longer;
    Lengthen((Duration){ 2, 59 }, &longer);
    CHECK(longer.minutes == 4 && longer.seconds == 1);
    Money price = { 3 };
    Tax(&price);
    CHECK(price.amount == 4.5 && strcmp(price.currency, "EUR") == 0);
    CHECK(Bound((Address)endpoint, 1) == 2 && binds == 11);
    Route route = { .offset = 30 };
    strcpy((char *)route.endpoint, endpoint);
    CHECK(Routed(4, route) == 34.5 && binds == 22);
    struct { LONG bias, count; short items[2]; } outer = { 100, 2, { 2, 3 } };
    CHECK(Redeem(Issue((Outer *)&outer)) == 123);
    CHECK(Fail(0) == 0 && Fail(1234) == 1234);
    error_status_t status = 0;
    FailInto(4321, &status);
    CHECK(status == 4321);
}

static void check_async(void) {
    RPC_ASYNC_STATE async;
    LONG square = 0, result = 0;
    RpcAsyncInitializeHandle(&async, sizeof async);
    async.NotificationType = RpcNotificationTypeEvent;
    async.u.hEvent = CreateEventA(NULL, FALSE, FALSE, NULL);
    Later(&async, 6, &square);
    WaitForSingleObject(async.u.hEvent, 30000);
    CHECK(RpcAsyncCompleteCall(&async, &result) == 0 && result == 7 && square == 36);
}

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IONBF, 0);
    kinds_binding = extras_binding = connect_to(argv[1]);
    check_scalars();
    check_arrays();
    check_records();
    check_context();
    check_extras(argv[1]);
    check_async();
    Stop();
    printf("%d checks\n", checks);
    return 0;
}
