"""
Reads a JSON list of calls, each its parameters' types and their values, and prints the requests that impacket makes.

    ["integer", size]             a number
    ["string", is_wide]           its text
    ["struct", *fields]           their values; an array of fixed size travels alike
    ["pointer", target]           [] for null, or [value]
    ["union", tag, *arms]         [tag, value], where the first arm's tag is 1
    ["array", element, varies]    [size, *elements]
"""
import json
import sys

import impacket.dcerpc.v5.ndr as ndr
from impacket.dcerpc.v5.dtypes import STR, WSTR

# Any other value but 0 would do for the id of a pointer.
ndr.random.randint = lambda *_: 0x20000
INTEGERS = {1: ndr.NDRSMALL, 2: ndr.NDRSHORT, 4: ndr.NDRLONG, 8: ndr.NDRHYPER}


class Union(ndr.NDRUNION):
    """impacket would align every arm to 4 bytes. Samba aligns each as its own type demands."""
    notAlign = True


class Struct(ndr.NDRSTRUCT):
    """impacket would count only the tag of a union in the alignment of its struct. Samba counts the arms too."""

    def getAlignment(self):
        return max(alignment(kind()) for _, kind in self.structure)


def alignment(made):
    arms = made.union.values() if isinstance(made, Union) else []
    return max([made.getAlignment(), *(alignment(kind()) for _, kind in arms)])


def record(base, parts):
    return type('Record', (base,), {'structure': tuple((f'm{i}', class_of(part)) for i, part in enumerate(parts))})


def class_of(wire):
    kind, first, *rest = wire
    if kind == 'integer':
        return INTEGERS[first]
    if kind == 'string':
        return WSTR if first else STR
    if kind == 'struct':
        return record(Struct, wire[1:])
    if kind == 'pointer':
        return type('Pointer', (ndr.NDRPOINTER,), {'referent': (('Data', class_of(first)),)})
    if kind == 'union':
        arms = {tag: (f'a{tag}', class_of(arm)) for tag, arm in enumerate(rest, 1)}
        return type('Choice', (Union,), {'commonHdr': (('tag', class_of(first)),), 'union': arms})
    return type('Array', (ndr.NDRUniConformantVaryingArray if rest[0] else ndr.NDRUniConformantArray,),
                {'item': class_of(first)})


def make(kind, value):
    made = kind()
    if isinstance(made, ndr.NDRPOINTER):
        if not value:
            return ndr.NDRPOINTERNULL()
        made.fields['Data'] = make(made.referent[0][1], value[0])
    elif isinstance(made, (STR, WSTR)):
        made['Data'] = value + '\0'
    elif isinstance(made, ndr.NDRArray):
        made['Data'] = [make(made.item, item) for item in value[1:]]
        made.fields['MaximumCount'] = value[0]
    elif isinstance(made, Union):
        made['tag'] = value[0]
        name, arm = made.union[value[0]]
        made.fields[name] = make(arm, value[1])
    elif isinstance(made, (Struct, ndr.NDRCALL)):
        for (name, field), item in zip(made.structure, value):
            made.fields[name] = make(field, item)
    else:
        made['Data'] = int(str(value), 0)
    return made


for params, values in json.load(sys.stdin):
    print(make(record(ndr.NDRCALL, params), values).getData().hex())
