/* A type that the IDL knows only by name. */
typedef struct { double amount; const char *currency; } Money;
