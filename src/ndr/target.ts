/** What a call needs of the Windows that `/target` names. Its types and parameters say that for themselves. */
import { usesNdr64 } from '../options';
import type { Pos } from '../source/positions';
import type { Procedure } from './procedures';
import { type TypeBuilder, Windows } from './types';

export function checkTarget(types: TypeBuilder, procedure: Procedure): void {
  const { acf } = types.program;
  const { iface, method, async, notify, encodes, decodes } = procedure;
  checkSwitches(types, iface.pos);
  if (acf.attr(iface, 'type_strict_context_handle'))
    types.require(Windows.Nt60, '[type_strict_context_handle]', iface.pos);
  if (async) types.require(Windows.Nt50, async === 'com' ? '[async_uuid]' : '[async]', method.pos);
  if (notify) types.require(Windows.Nt50, '[notify]', method.pos);
  if (encodes || decodes) types.require(Windows.Nt50, 'serialization', method.pos);
  if (acf.attr(method, 'message') ?? acf.attr(iface, 'message')) types.require(Windows.Nt50, '[message]', method.pos);
}

function checkSwitches(types: TypeBuilder, pos: Pos): void {
  const { options } = types.program;
  if (options.robust) types.require(Windows.Nt50, '/robust', pos);
  // Only an explicit `/target` counts: the NDR 2.0 half of `/protocol all` is as it is without the switch.
  if (usesNdr64(options) && options.ntVersion) types.require(Windows.Nt51, `/protocol ${options.protocol}`, pos);
}
