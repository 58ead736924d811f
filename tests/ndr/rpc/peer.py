"""peer.py PORT: calls kinds.idl with impacket's own NDR, and prints the answers as JSON."""
import json
import sys

from impacket.dcerpc.v5 import transport
from impacket.dcerpc.v5.dtypes import LONG, LONGLONG, LPLONG, LPWSTR, SHORT, STR, USHORT, WSTR
from impacket.dcerpc.v5.ndr import (NDRCALL, NDRDOUBLEFLOAT, NDRFLOAT, NDRPOINTER, NDRSMALL, NDRSTRUCT, NDRUSMALL, NULL,
                                    NDRUniConformantArray, NDRUniConformantVaryingArray)
from impacket.dcerpc.v5.rpcrt import DCERPCException
from impacket.uuid import uuidtup_to_bin


def connect(version):
    rpc = transport.DCERPCTransportFactory(f'ncacn_ip_tcp:127.0.0.1[{sys.argv[1]}]').get_dce_rpc()
    rpc.connect()
    rpc.bind(uuidtup_to_bin(('5f0c8a52-31d7-4b6e-8a44-c2e9b7d01a01', version)))
    return rpc


def binds(version):
    try:
        connect(version).disconnect()
        return True
    except DCERPCException:
        return False


def struct(base, **fields):
    return type('Struct', (base,), {'structure': tuple(fields.items())})


def pointer(target):
    return type('Pointer', (NDRPOINTER,), {'referent': (('Data', target),)})


def array(item, base=NDRUniConformantArray):
    return type('Array', (base,), {'item': item})


def make(kind, **values):
    made = kind()
    for name, value in values.items():
        made[name] = value
    return made


def call(opnum, request, reply, **values):
    rpc.call(opnum, make(struct(NDRCALL, **request), **values).getData())
    data = rpc.recv()
    return struct(NDRCALL, **reply)(data) if reply else None


Point = struct(NDRSTRUCT, x=LONG, y=LONG)
Shape = struct(NDRSTRUCT, name=LPWSTR, count=LONG, points=pointer(array(Point)))
Context = struct(NDRSTRUCT, flags=LONG, uuid='16s=b""')
Context.getAlignment = lambda self: 4


def pairs(points):
    return [[point['x'], point['y']] for point in points]


seen = {'binds': {version: binds(version) for version in ['2.3', '2.4', '2.30', '1.3', '3.0']}}
rpc = connect('2.3')

r = call(0, dict(a=NDRSMALL, b=USHORT, c=LONG, d=LONGLONG, e=NDRUSMALL), dict(e=NDRUSMALL, result=LONGLONG),
         a=-3, b=60000, c=-100000, d=1 << 40, e=200)
seen['Integers'] = [r['e'], r['result'] - (1 << 40)]

r = call(1, dict(a=NDRFLOAT, b=NDRDOUBLEFLOAT, doubled=NDRFLOAT), dict(sum=NDRDOUBLEFLOAT, doubled=NDRFLOAT),
         a=0.5, b=8.0, doubled=1.25)
seen['Reals'] = [r['sum'], r['doubled']]

r = call(2, dict(colour=SHORT, level=LONG, flipped=LONG), dict(other=SHORT, flipped=LONG), colour=300, level=70000, flipped=-5)
seen['Enums'] = [r['other'], r['flipped']]

seen['Ranged'] = [call(3, dict(n=LONG), dict(result=LONG), n=10)['result']]
try:
    call(3, dict(n=LONG), dict(result=LONG), n=11)
except DCERPCException:
    seen['Ranged'].append('refused')
rpc = connect('2.3')

r = call(4, dict(some=LPLONG, none=LPLONG, inner=LPLONG), dict(inner=LPLONG, result=LONG), some=5, none=NULL, inner=7)
seen['Pointers'] = [r['inner'], r['result']]

seen['Strings'] = call(5, dict(narrow=STR, wide=WSTR), dict(joined=LPWSTR), narrow='snow\0', wide='man\0')['joined']

Shorts = array('<h', NDRUniConformantVaryingArray)
r = call(7, dict(size=LONG, length=LONG, max=LONG, offset=LONG, count=LONG, a=SHORT, b=SHORT), dict(length=LONG, items=Shorts),
         size=4, length=2, max=4, offset=0, count=2, a=1, b=2)
seen['Window'] = [r['length'], r['items']]

r = call(8, dict(), dict(count=LONG, points=pointer(array(Point))))
seen['Allocated'] = pairs(r['points'])

shape = make(Shape, name='line\0', count=1)
shape['points'].append(make(Point, x=1, y=2))
grown = call(10, dict(shape=Shape), dict(grown=Shape), shape=shape)['grown']
seen['Grow'] = [grown['name'], pairs(grown['points'])]

counter = call(13, dict(start=LONG), dict(counter=Context), start=10).fields['counter']
seen['Next'] = [call(14, dict(counter=Context), dict(result=LONG), counter=counter)['result'] for _ in range(2)]

call(16, dict(), None)
rpc.disconnect()
print(json.dumps(seen))
