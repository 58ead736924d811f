/* The commonest source annotations, which mean nothing to IDL. (partial) */
#include "no_sal2.h"
