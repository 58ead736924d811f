"""Prints the request of each call of `wire`, with the values of main.c, as impacket marshals it."""
from impacket.dcerpc.v5.dtypes import LONG, LONGLONG, LPWSTR, RPC_UNICODE_STRING, SHORT, STR
from impacket.dcerpc.v5.ndr import (NDRCALL, NDRPOINTER, NDRSHORT, NDRSMALL, NDRSTRUCT, NDRULONG, NDRUNION, NULL,
                                    NDRUniConformantArray)
import impacket.dcerpc.v5.ndr

# Any other value but 0 would do for the id of a pointer.
impacket.dcerpc.v5.ndr.random.randint = lambda *_: 0x20000


def struct(base=NDRSTRUCT, **fields):
    return type('Struct', (base,), {'structure': tuple(fields.items())})


def array(item):
    return type('Array', (NDRUniConformantArray,), {'item': item})


def fixed(item, count):
    """NDR sends an array of fixed size as it would send a struct of that many fields."""
    return struct(**{f'e{index}': item for index in range(count)})


def pointer(target):
    return type('Pointer', (NDRPOINTER,), {'referent': (('Data', target),)})


def union(tag, **arms):
    return type('Union', (NDRUNION,), {'commonHdr': (('tag', tag),), 'union': dict(enumerate(arms.items(), 1))})


def make(kind, value):
    made = kind()
    if isinstance(made, NDRPOINTER):
        made.fields['Data'] = make(made.referent[0][1], value)
    elif isinstance(made, NDRUniConformantArray):
        made['Data'] = value if isinstance(made.item, str) else [make(made.item, item) for item in value]
    elif isinstance(made, NDRUNION):
        made['tag'] = value[0]
        name, arm = made.union[value[0]]
        made.fields[name] = make(arm, value[1])
    elif isinstance(value, tuple):
        for (name, field), item in zip(made.structure, value):
            if item is None:
                made[name] = NULL
            else:
                made.fields[name] = make(field, item)
    else:
        made['Data'] = value
    return made


def counted():
    text = RPC_UNICODE_STRING()
    text['Data'] = 'wx'
    text['MaximumLength'] = 8
    text.fields['Data'].fields['Data'].fields['MaximumCount'] = 4
    return text


def send(values, ready=None, **params):
    call = make(struct(NDRCALL, **params), values)
    call.fields.update(ready or {})
    print(call.getData().hex())


Padded = struct(kind=SHORT, big=LONGLONG)
Named = struct(name=LPWSTR, count=LONG, items=pointer(array('<h')))
Tagged = struct(kind=SHORT, choice=union(NDRSHORT, whole=LONG, named=pointer(Named), big=LONGLONG))
named = [('ab\0', 3, [8, 9, 10]), (None, 1, [8])]
cube = (((1, 2, 3), (4, 5, 6)), ((7, 8, 9), (10, 11, 12)))

send((14, (1, (2, 3), (4, 5, 6, 7)), (2, [6, 7])), first=NDRSMALL,
     nested=struct(tag=NDRSMALL, inner=Padded, after=fixed(SHORT, 4)),
     open=struct(count=SHORT, items=array(LONGLONG)))
send((2, named), count=LONG, named=array(Named))
send(((3, (3, 12)), (1, (1, 11)), (2, (2, named[0])), (1, 13)), big=Tagged, whole=Tagged, named=Tagged,
     boxed=union(NDRULONG, narrow=SHORT, wide=LONG))
send(('odd\0', 'even\0'), {'counted': counted()}, narrow=STR, wide=LPWSTR, counted=RPC_UNICODE_STRING)
send((15, cube, (((1, 2), (3, 4)), ((5, 6), (7, 8)))), first=NDRSMALL,
     cube=fixed(fixed(fixed(SHORT, 3), 2), 2), grid=fixed(fixed(Padded, 2), 2))
send((2, list(cube[0])), count=LONG, rows=array(fixed(LONG, 3)))
send((2, 3, [[1, 2, 3], [10, 11, 12]]), rows=LONG, columns=LONG, cells=array(pointer(array('<h'))))
