/** The numbers in Microsoft's list of compiler errors that midlc does not give, by reason. */
export const neverGiven: readonly (readonly [reason: string, codes: readonly number[]])[] = [
  [
    'They concern 16-bit, DOS or Macintosh targets.',
    [2138, 2144, 2219, 2240, 2265, 2266, 2302, 2310, 2315, 2367, 2373],
  ],
  [
    'They report a change between /Os, /Oi and /Oicf. Every stub of midlc is /Oicf; what that cannot express is MIDL7201.',
    [
      2246, 2247, 2250, 2251, 2252, 2253, 2254, 2267, 2291, 2294, 2297, 2306, 2308, 2318, 2319, 2320, 2323, 2324, 2329,
      2330, 2341, 2369, 2370, 2374, 2375, 2382, 2393, 2396, 2405, 2414, 2415,
    ],
  ],
  [
    "They report on midl.exe's own workings: its two programs, its memory, its use of OLE, its error recovery. A fault in midlc is MIDL7053.",
    [2005, 2023, 2024, 2118, 2119, 2120, 2214, 2348, 2356, 2398, 2399, 2406, 2407, 2408, 2409, 2410, 2411, 9008],
  ],
  [
    "Microsoft's list calls them obsolete, or they concern old Windows versions or withdrawn features, such as `IAsyncManager` parameters.",
    [2028, 2029, 2037, 2167, 2216, 2224, 2303, 2309, 2333, 2339, 2344, 2351, 2353, 2354, 2355, 2380],
  ],
  [
    'midlc accepts what they forbid: long strings, `SAFEARRAY(T)` outside a library, unsized arrays inside one, `sizeof` of any complete type, remote procedures beside serialized ones, and MkTypLib syntax without its switch.',
    [2106, 2107, 2113, 2203, 2277, 2312, 2412],
  ],
  ['A switch that is withdrawn or has a wrong argument gets MIDL1010, MIDL1012 or MIDL7050.', [2345, 2364, 2397]],
  [
    'A type library that cannot be read or written gets a number from 7301 up, which says why.',
    [2018, 2019, 2020, 2368],
  ],
  ['A bad constant expression is MIDL2009 or MIDL2035.', [2032, 2036, 2173, 2335]],
  ['A conformant struct passed by value is MIDL2465.', [2043]],
  ['An implicit handle of the wrong type is MIDL2264.', [2099]],
  ['An unclosed string is MIDL2112, also at the end of the file.', [2110]],
  ['An output that cannot be opened is MIDL2212.', [2117]],
  ['A union directly inside a union is MIDL2221.', [2179]],
  ['`wchar_t` under /osf is MIDL2168.', [2207]],
  ["An RPC procedure's attribute on a COM method is MIDL2304.", [2283]],
  ['A function in a remote call is MIDL2131, MIDL2142, MIDL2148 or MIDL2244.', [2290]],
  ['A `[string]` of structs is MIDL2191.', [2293]],
  ['Too many methods for a proxy is MIDL7203.', [2363]],
  ['Parameters beyond 64 KB of stack are MIDL2381.', [2389]],
  ['Bit-fields in a remote call are MIDL2140, MIDL2146 or MIDL2242.', [2413]],
];
