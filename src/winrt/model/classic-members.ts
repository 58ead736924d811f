/** The older syntax, which spells out the ABI: `HRESULT`, stars, lengths and `[retval]`. */
import { fail } from '../../diagnostics/diagnostic';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { findAttr, hasAttr } from '../../model/attributes';
import type { Attribute, Expr } from '../../syntax/tree';
import type { MemberNode, ParameterNode, SignatureNode } from '../syntax/tree';
import { badArguments } from './annotations';
import { STANDARD_ATTRIBUTES } from './attribute-table';
import type { Binding } from './binding';
import { entryOf, type Site } from './resolver';
import { argument, systemAttribute, Target } from './system-attributes';
import { isObject, type Method, type Parameter, type Role, type Type } from './types';

const ROLES: Readonly<Record<string, Role>> = {
  propget: 'get',
  propput: 'put',
  eventadd: 'add',
  eventremove: 'remove',
};

const FORMS =
  'an input is T, or const T* for a struct; an output is T*; an array has [size_is] and follows its length; an object takes one more *';

export function isClassicAttribute({ name }: Attribute): boolean {
  return entryOf(STANDARD_ATTRIBUTES, name)?.isClassic ?? false;
}

export function isClassicParameter({ attrs, type }: ParameterNode): boolean {
  return type.pointers > 0 || attrs.some(isClassicAttribute);
}

export function returnsHresult({ returns }: SignatureNode): boolean {
  return returns?.name === 'HRESULT' && !returns.isArray && returns.pointers === 0;
}

export function bindClassicMember(b: Binding, node: MemberNode, site: Site): Method | undefined {
  if (node.kind !== 'method' || !returnsHresult(node)) {
    const what =
      node.kind === 'method' ? 'a result other than HRESULT' : `a${node.kind === 'event' ? 'n' : ''} ${node.kind}`;
    const hint = 'to write MIDL 3, leave out stars, [in], [out] and the like in every member';
    b.diagnostics.report(winRtMessages.modernInClassic, node.pos, { what, hint });
    return undefined;
  }
  const role = node.attrs.map((attr) => entryOf(ROLES, attr.name)).find((it) => it !== undefined);
  const shared = b.annotations.identifier(findAttr(node, 'overload'));
  const target =
    Target.Method | (role === 'get' || role === 'put' ? Target.Property : role ? Target.Event : Target.None);
  return {
    name: role ? `${role}_${node.name}` : (shared ?? node.name),
    role,
    overload: shared === undefined || role ? undefined : node.name,
    ...bindClassicSignature(b, node, site),
    ...b.annotations.read(node.attrs, target, site, node.pos),
  };
}

export function bindClassicSignature(b: Binding, node: SignatureNode, site: Site): Pick<Method, 'params' | 'result'> {
  const params: Parameter[] = [];
  for (const it of node.params) {
    const param = b.diagnostics.attempt(() => bindParameter(b, it, params, site));
    params.push(
      param ?? {
        name: it.name,
        type: { kind: 'invalid', name: it.type.name },
        isArray: false,
        mode: 'out',
        pos: it.pos,
        versions: [],
        attributes: [],
      },
    );
  }
  const retval = node.params.find((it) => hasAttr(it, 'retval'));
  if (retval && (retval !== node.params.at(-1) || params.at(-1)?.mode !== 'out')) {
    b.diagnostics.report(winRtMessages.badPointer, retval.pos, {
      name: retval.name,
      hint: '[retval] is for the last parameter, an output',
    });
  }
  const result = retval && params.pop();
  return { params: params.map((it) => withLength(b, it, node, params, result)), result };
}

/** An array takes the place of its length, which is the last of `before`. */
function bindParameter(b: Binding, node: ParameterNode, before: Parameter[], site: Site): Parameter {
  const { name, pos } = node;
  if (node.keyword || node.type.isArray) {
    fail(winRtMessages.modernInClassic, pos, { what: node.keyword ? `'${node.keyword}'` : 'an array with []' });
  }
  const annotated = b.annotations.read(node.attrs, Target.Parameter, site, pos);
  const { type, pointers } = b.resolver.indirect(node.type, site);
  const stars = pointers - Number(isObject(type));
  const isOut = hasAttr(node, 'out');
  const size = findAttr(node, 'size_is') ?? (stars === 1 && !isOut ? impliedSize(b, before.at(-1), node) : undefined);
  const mode = modeOf(b, type, stars, isOut, size);
  if (type.kind !== 'invalid' && (!mode || (isOut && hasAttr(node, 'in'))))
    fail(winRtMessages.badPointer, pos, { name, hint: FORMS });
  const param = { name, type, mode: mode ?? (isOut ? 'out' : 'in'), ...annotated };
  if (!size) return { ...param, isArray: false };
  const length = before.pop();
  const isLength = length?.type.name === 'UInt32' && !length.isArray && (length.mode === 'out') === (mode === 'out');
  if (type.kind !== 'invalid' && (!isLength || length.name !== operandName(size.args.at(-1)))) {
    fail(winRtMessages.badPointer, size, {
      name,
      hint: 'an array follows its length, a UINT32 that goes the same way as its memory',
    });
  }
  return { ...param, isArray: true, lengthName: length?.name };
}

/** widl takes a length and a pointer for an array without being told. */
function impliedSize(b: Binding, last: Parameter | undefined, { pos, type }: ParameterNode): Attribute | undefined {
  if (b.resolver.program.options.dialect !== 'widl' || last?.type.name !== 'UInt32' || type.isConst) return undefined;
  return { name: 'size_is', args: [{ kind: 'name', name: last.name, pos }], pos };
}

function modeOf(
  b: Binding,
  type: Type,
  stars: number,
  isOut: boolean,
  size: Attribute | undefined,
): Parameter['mode'] | undefined {
  if (size?.args.length === 2) return isOut && stars === 2 ? 'out' : undefined;
  if (size) return stars !== 1 ? undefined : isOut ? 'fill' : 'in';
  if (isOut) return stars === 1 ? 'out' : undefined;
  return stars === 0 ? 'in' : stars === 1 && isStruct(b, type) ? 'const' : undefined;
}

export function isStruct(b: Binding, type: Type): boolean {
  return type.name === 'Guid' || b.resolver.kindOf(type) === 'struct';
}

function operandName(expr: Expr | undefined): string | undefined {
  return expr?.kind === 'unary' ? operandName(expr.operand) : expr?.kind === 'name' ? expr.name : undefined;
}

/** Metadata counts parameters from 1, and the result is 0. */
function withLength(
  b: Binding,
  param: Parameter,
  node: SignatureNode,
  params: readonly Parameter[],
  result: Parameter | undefined,
): Parameter {
  const attr = findAttr(node.params.find((it) => it.pos === param.pos) ?? { attrs: [] }, 'length_is');
  if (!attr) return param;
  const index = [result, ...params].findIndex((it) => it && it.name === operandName(attr.args.at(-1)));
  if (index < 0) b.diagnostics.attempt(() => badArguments(attr));
  return { ...param, attributes: [...param.attributes, systemAttribute('LengthIs', argument('Int32', index))] };
}
