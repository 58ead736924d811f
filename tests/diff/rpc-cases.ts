import { guid } from '../support/compile';

export const RPC = `
[uuid(${guid(1)}), version(1.2), pointer_default(unique), endpoint("ncalrpc:[meter]", "ncacn_ip_tcp:[4000]")]
interface Meter {
  const long TAGS = 4;
  const long SPARE = 1;
  typedef [context_handle] void *SESSION;
  typedef enum { Off, Slow, Fast } Mode;
  typedef enum { Red, Green } Colour;
  typedef struct { long a; } Unused;
  typedef struct { short lo; short hi; } Band;
  typedef struct Node { struct Node *next; Band band; } Node;
  typedef struct { long count; long limit; [size_is(count)] hyper *values; char tags[TAGS]; Node *nodes; } Batch;
  typedef [switch_type(long)] union { [case(1)] long whole; [case(2)] long part; [case(3, 4)] double real; [default]; } Value;
  typedef union switch (short kind) body { case 1: long n; case 2: float f; } Boxed;
  typedef struct { long day; } WireTime;
  typedef [transmit_as(WireTime)] double Time;
  typedef struct { small level; } Alarm;
  typedef pipe long Stream;
  long Open([in] handle_t h, [in, string] const wchar_t *name, [out] SESSION *session);
  long Read([in] SESSION s, [in, range(1, 100)] long n, [in] long skip, [out, size_is(n)] byte *data);
  long Send([in] SESSION s, [in] Batch *batch, [in] Mode mode);
  long Set([in] SESSION s, [in] long which, [in, switch_is(which)] Value *value, [in] Boxed *boxed);
  void Start([in] SESSION s, [in] Time at);
  void Stop([in] SESSION s, [in] Time at);
  void Pull([in] SESSION s, [out] Stream stream, [in] Band *window, [in, size_is(window->hi)] byte *mask);
  [callback] long Ring([in] Alarm *alarm);
  /* end */
}`;

/** The edits, and the findings that stop a release under an unchanged version. Each needs a major one. */
export const RPC_BREAKS = [
  [[['long skip', 'short skip']], 'type-changed Meter.Read(skip)'],
  [[['long skip', 'unsigned long skip']], 'type-changed Meter.Read(skip)'],
  [[['long skip', 'float skip']], 'type-changed Meter.Read(skip)'],
  [[['long Send', 'void Send']], 'type-changed Meter.Send(return)'],
  [[['[in] long skip, ', '']], 'parameter-removed Meter.Read(skip)'],
  [[['Mode mode', 'Mode mode, [in] long flags']], 'parameter-added Meter.Send(flags)'],
  [[['[in] Batch', '[in, out] Batch']], 'direction-changed Meter.Send(batch)'],
  [[['[in] Batch', '[in, unique] Batch']], 'type-changed Meter.Send(batch)'],
  [[['[in] Batch *', '[in] Batch **']], 'type-changed Meter.Send(batch)'],
  [[['[in, string] const', '[in] const']], 'type-changed Meter.Open(name)'],
  [[['const wchar_t', 'const char']], 'type-changed Meter.Open(name)'],
  [[['size_is(n)', 'size_is(skip)']], 'correlation-changed Meter.Read(data)'],
  [[['size_is(n)', 'max_is(n)']], 'correlation-changed Meter.Read(data)'],
  [[['size_is(n)', 'size_is(n), length_is(skip)']], 'type-changed Meter.Read(data)'],
  [[['size_is(count)', 'size_is(limit)']], 'correlation-changed Batch.values'],
  [[['window->hi', 'window->lo']], 'correlation-changed Meter.Pull(mask)'],
  [[['range(1, 100)', 'range(1, 50)']], 'range-narrowed Meter.Read(n)'],
  [[['[in] long skip', '[in, range(0, 9)] long skip']], 'range-narrowed Meter.Read(skip)'],
  [[['TAGS = 4', 'TAGS = 8']], 'type-changed Batch.tags'],
  [[['short hi;', 'short hi; short mid;']], 'field-added Band.mid'],
  [[['long limit; ', '']], 'field-removed Batch.limit'],
  [[['short lo; short hi;', 'short hi; short lo;']], 'field-moved Band.lo'],
  [[['Node *nodes', '[ptr] Node *nodes']], 'type-changed Batch.nodes'],
  [[['Node *nodes', '[ignore] Node *nodes']], 'type-changed Batch.nodes'],
  [[['pointer_default(unique)', 'pointer_default(ptr)']], 'type-changed Batch.values', 'type-changed Batch.nodes'],
  [[['typedef enum { Off', 'typedef [v1_enum] enum { Off']], 'type-changed Meter.Send(mode)'],
  [[['Slow, Fast', 'Slow, Medium, Fast']], 'value-changed Fast'],
  [[['Slow, Fast', 'Slow']], 'enumerator-removed Fast'],
  [[['case(3, 4)', 'case(3)']], 'arm-changed Value.real'],
  [[['[default];', '[case(5)] short half; [default];']], 'arm-changed Value.half'],
  [[['[default];', '']], 'arm-changed Value.(default)'],
  [
    [['[case(1)] long whole; [case(2)]', '[case(2)] long whole; [case(1)]']],
    'arm-changed Value.whole',
    'arm-changed Value.part',
  ],
  [[['double real', 'float real']], 'type-changed Value.real'],
  [[['switch_type(long)', 'switch_type(short)']], 'type-changed Meter.Set(value)'],
  [[['version(1.2),', 'version(1.2), ms_union,']], 'layout-changed Value'],
  [[['short kind', 'long kind']], 'type-changed Boxed.kind'],
  [[['case 2: float', 'case 3: float']], 'arm-changed Boxed.body.f', 'arm-changed Boxed.body.f'],
  [[['long day', 'hyper day']], 'type-changed WireTime.day'],
  [[['pipe long', 'pipe short']], 'type-changed Meter.Pull(stream)'],
  [[['small level', 'long level']], 'type-changed Alarm.level'],
  [[['void Stop', '[maybe] void Stop']], 'call-changed Meter.Stop'],
  [
    [['[in] long which, [in, switch_is(which)] Value *value', '[in, switch_is(which)] Value *value, [in] long which']],
    'parameter-moved Meter.Set(which)',
  ],
  [[['void Stop([in] SESSION s, [in] Time at);', '']], 'procedure-removed Meter.Stop'],
  [[['[callback] long Ring([in] Alarm *alarm);', '']], 'procedure-removed Meter.Ring'],
  [[['void Start', 'void Pause([in] SESSION s); void Start']], 'procedure-inserted Meter.Pause'],
  [[['void Start', '[callback] void Tick(void); void Start']], 'procedure-inserted Meter.Tick'],
  [
    [
      ['void Stop', 'void Halt'],
      ['void Start', 'void Stop'],
      ['void Halt', 'void Start'],
    ],
    'procedure-moved Meter.Start',
  ],
  [[[', "ncacn_ip_tcp:[4000]"', '']], 'endpoint-removed Meter'],
  [[[guid(1), guid(2)]], 'guid-changed Meter'],
];

/** The edits, and what is noted of them. Nothing that is sent changes. */
export const RPC_HARMLESS = [
  [[['/* end */', '// a comment']]],
  [[['long Open', '[helpstring("opens")] long Open']]],
  [[['version(1.2)', 'version(01.02)']]],
  [[['pointer_default(unique), ', '']]],
  [[['size_is(n)', 'max_is(n - 1)']]],
  [[['size_is(n)', 'size_is((n))']]],
  [[['tags[TAGS]', 'tags[2 + 2]']]],
  [[['[in] Batch', '[in, ref] Batch']]],
  [[['Node *nodes', '[unique] Node *nodes']]],
  [[['[switch_type(long)] ', '']]],
  [[['[case(1)] long whole; [case(2)] long part;', '[case(2)] long part; [case(1)] long whole;']]],
  [
    [
      ['long count', 'long used'],
      ['size_is(count)', 'size_is(used)'],
    ],
    'renamed Batch.count',
  ],
  [
    [
      ['short hi', 'short top'],
      ['window->hi', 'window->top'],
    ],
    'renamed Band.hi',
  ],
  [
    [
      ['long n, ', 'long size, '],
      ['size_is(n)', 'size_is(size)'],
    ],
    'renamed Meter.Read(n)',
  ],
  [[['void Stop', 'void Halt']], 'renamed Meter.Stop'],
  [[['interface Meter', 'interface Gauge']], 'renamed Meter'],
  [[['Off, Slow', 'Idle, Slow']], 'renamed Off'],
  [[['Slow, Fast', 'Slow, Fast, Turbo']], 'declaration-added Turbo'],
  [[['long skip', 'int skip']], 'declaration-changed Meter.Read(skip)'],
  [[['long skip', 'long *skip']], 'declaration-changed Meter.Read(skip)'],
  [[['byte *data', 'byte data[]']], 'declaration-changed Meter.Read(data)'],
  [[['const wchar_t', 'unsigned short']], 'declaration-changed Meter.Open(name)'],
  [[['[in] handle_t h, ', '']], 'declaration-changed Meter.Open'],
  [[['range(1, 100)', 'range(0, 200)']], 'range-widened Meter.Read(n)'],
  [[['WireTime)] double', 'WireTime)] hyper']], 'declaration-changed Time'],
  [[['{ long a; }', '{ long a; long b; }']], 'declaration-changed Unused.b'],
  [[['Red, Green', 'Green, Red']], 'declaration-changed Red', 'declaration-changed Green'],
  [[['SPARE = 1', 'SPARE = 2']], 'declaration-changed SPARE'],
  [[['/* end */', 'typedef long More;']], 'declaration-added More'],
  [[['typedef struct { long a; } Unused;', '']], 'declaration-removed Unused'],
  [[['void Start', '[local] void Helper(void); void Start']]],
];

/** The edits, and the finding. Each needs a minor version. */
export const RPC_ADDITIONS = [
  [[['/* end */', 'void Reset([in] SESSION s);']], 'procedure-added Meter.Reset'],
  [[['[callback] long Ring', 'void Reset([in] SESSION s); [callback] long Ring']], 'procedure-added Meter.Reset'],
  [[['/* end */', '[callback] void Tick(void);']], 'callback-added Meter.Tick'],
];
