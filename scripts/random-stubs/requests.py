"""
Reads a JSON list of calls, each its parameters' types and their values, and prints the requests that impacket makes.
With the argument `ndr64` they are in that syntax.

    ["integer", size]             a number
    ["string", is_wide]           its text
    ["struct", *fields]           their values; an array of fixed size travels alike
    ["padded", *fields]           a struct whose end NDR64 aligns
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
NDR64 = 'ndr64' in sys.argv
INTEGERS = {1: ndr.NDRSMALL, 2: ndr.NDRSHORT, 4: ndr.NDRLONG, 8: ndr.NDRHYPER}


class Union(ndr.NDRUNION):
    """impacket would align every arm to 4 bytes. Samba aligns each as its own type demands."""
    notAlign = True

    def getData(self, soFar=0):
        """In NDR64 impacket would align every arm to 8 bytes, where [MS-RPCE] and Samba take the strictest arm."""
        if not NDR64:
            return super().getData(soFar)
        data = gap(soFar, self.getAlignment())
        data += self.fields['tag'].getData(soFar + len(data))
        data += gap(soFar + len(data), max(alignment(new(kind)) for _, kind in self.union.values()))
        return data + self.fields[self.structure[0][0]].getData(soFar + len(data))


class Struct(ndr.NDRSTRUCT):
    """impacket would count only the tag of a union in the alignment of its struct. Samba counts the arms too."""

    def getAlignment(self):
        return max(alignment(new(kind)) for _, kind in self.structure)


class Padded(Struct):
    """impacket would leave out the gap at the end."""

    def getData(self, soFar=0):
        data = super().getData(soFar)
        return data + gap(soFar + len(data), self.getAlignment())


def gap(offset, align):
    return bytes(-offset % align)


def new(kind):
    return kind(isNDR64=NDR64)


def alignment(made):
    arms = made.union.values() if isinstance(made, Union) else []
    return max([made.getAlignment(), *(alignment(new(kind)) for _, kind in arms)])


def record(base, parts):
    return type('Record', (base,), {'structure': tuple((f'm{i}', class_of(part)) for i, part in enumerate(parts))})


def class_of(wire):
    kind, first, *rest = wire
    if kind == 'integer':
        return INTEGERS[first]
    if kind == 'string':
        return WSTR if first else STR
    if kind in ('struct', 'padded'):
        return record(Struct if kind == 'struct' else Padded, wire[1:])
    if kind == 'pointer':
        return type('Pointer', (ndr.NDRPOINTER,), {'referent': (('Data', class_of(first)),)})
    if kind == 'union':
        arms = {tag: (f'a{tag}', class_of(arm)) for tag, arm in enumerate(rest, 1)}
        return type('Choice', (Union,), {'commonHdr': (('tag', class_of(first)),), 'commonHdr64': (), 'union': arms})
    return type('Array', (ndr.NDRUniConformantVaryingArray if rest[0] else ndr.NDRUniConformantArray,),
                {'item': class_of(first)})


def make(kind, value):
    made = new(kind)
    if isinstance(made, ndr.NDRPOINTER):
        if not value:
            return new(ndr.NDRPOINTERNULL)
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
