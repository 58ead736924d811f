/** The arguments of attributes, as far as they can be judged without the declaration. */
import { attributeMessages as messages } from '../diagnostics/messages/rules-attributes';
import { type Arguments, On } from '../model/attribute-table';
import { nameArg, parseVersion } from '../model/attributes';
import type { Attribute, Expr, Home } from '../syntax/tree';
import type { Checker } from './checker';

const SYSTEM_HANDLE =
  /^sh_(?:composition|event|file|job|mutex|pipe|process|reg_key|section|semaphore|socket|thread|token)$/;
const ALLOCATE_MODES = [
  ['single_node', 'all_nodes'],
  ['free', 'dont_free'],
];
const LAST_ORDINAL = 0xffff;

export function checkArguments(c: Checker, attr: Attribute, kind: Arguments, place: On, home: Home | undefined): void {
  const { args, name, pos } = attr;
  // Most attributes with arguments are these, and need no more than a glance.
  if (kind === 'string' && args.length === 1 && args[0].kind === 'string') return;
  // The rules for ids work out their values.
  if (name === 'id' && args.length === 1 && args[0].kind !== 'empty') return;
  const expected = expectation(attr, kind, place);
  if (expected) c.report(messages.attributeArguments, pos, { name, expected });
  // A header has no value but a version.
  else if (c.beyondHeader || kind === 'version') {
    try {
      checkValues(c, attr, kind, home);
    } catch (thrown) {
      c.recover(thrown);
    }
  }
}

/** What the arguments should be, if they are not. */
function expectation(attr: Attribute, kind: Arguments, place: On): string | undefined {
  const { args } = attr;
  const one = args.length === 1 && args[0].kind !== 'empty';
  switch (kind) {
    case 'none':
      return 'no arguments';
    case 'optional integer':
      if (place === On.Param) return args.length === 0 ? undefined : 'no arguments on a parameter';
      return one ? undefined : 'one integer';
    case 'integer':
    case 'string':
    case 'expression':
    case 'type':
    case 'version':
      return one ? undefined : `one ${kind}`;
    case 'guid':
      return one ? undefined : 'one GUID';
    case 'name':
      return one && nameArg(attr) ? undefined : 'one name';
    case 'expressions':
      return args.some((arg) => arg.kind !== 'empty') ? undefined : 'an expression for at least one dimension';
    case 'pointer kind':
      return one && /^(?:ref|unique|ptr)$/.test(nameArg(attr) ?? '') ? undefined : 'ref, unique or ptr';
    case 'custom':
      return args.length === 2 ? undefined : 'a GUID and a value';
    case 'range':
      return args.length === 2 ? undefined : 'a lowest and a highest value';
    case 'handle':
      return args.length === 2 ? undefined : 'a type and a name';
    case 'endpoint':
      return args.length > 0 ? undefined : 'one or more strings';
    case 'system handle': {
      const valid = args.length <= 2 && SYSTEM_HANDLE.test(nameArg(attr) ?? '');
      return valid ? undefined : 'a kind of handle such as sh_file or sh_event, and perhaps an access mask';
    }
    default:
      return undefined;
  }
}

function checkValues(c: Checker, { args, pos }: Attribute, kind: Arguments, home: Home | undefined): void {
  const { constants } = c.program;
  const [first, second] = args;
  if (kind === 'version' && first.kind === 'raw' && !parseVersion(first.text)) {
    c.report(messages.badVersion, first, { text: first.text });
  }
  if (kind === 'integer' || (kind === 'optional integer' && first)) constants.int32(first, home);
  else if (kind === 'string') constants.string(first, home);
  else if (kind === 'custom') constants.evaluate(second, home);
  else if (kind === 'system handle' && second) constants.integer(second, home);
  else if (kind === 'allocate') checkAllocate(c, args, pos);
  else if (kind === 'range') {
    const [low, high] = [constants.integer(first, home), constants.integer(second, home)];
    if (low > high) c.report(messages.emptyRange, pos, { low, high });
  } else if (kind === 'entry') {
    const value = args.length === 1 ? constants.tryEvaluate(first, home) : undefined;
    const valid = value?.kind === 'int' ? value.value > 0 && value.value <= LAST_ORDINAL : value?.kind === 'string';
    if (!valid) c.report(messages.badEntry, pos);
  } else if (kind === 'optimize') {
    if (first?.kind !== 'string' || !/^(?:s|i[12cf]?|icf)$/.test(first.text)) c.report(messages.badOptimize, pos);
    else if (/\d/.test(first.text))
      c.report(first.text === 'i1' ? messages.oldOptimizeI1 : messages.oldOptimizeI2, pos);
  } else if (kind === 'endpoint') {
    for (const arg of args) {
      const text = constants.string(arg, home);
      if (!/^\s*\w+\s*:[^[]*\[.*\]\s*$/s.test(text)) c.report(messages.badEndpoint, arg, { text });
    }
  }
}

function checkAllocate(c: Checker, args: readonly Expr[], pos: number): void {
  const modes = args.map((arg) => (arg.kind === 'name' ? arg.name : ''));
  if (modes.length === 0 || modes.some((mode) => !ALLOCATE_MODES.flat().includes(mode)))
    c.report(messages.badAllocateMode, pos);
  for (const [first, second] of ALLOCATE_MODES) {
    if (modes.includes(first) && modes.includes(second)) c.report(messages.allocateConflict, pos, { first, second });
  }
}
