#include <stdio.h>
#include "kettle.h"

int main(void)
{
    printf("IKettle is %08lx, and a cup is %d ml\n", IID_IKettle.Data1, MILLILITRES_PER_CUP);
    return 0;
}
