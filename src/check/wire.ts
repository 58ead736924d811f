/** Whether the data that a remote call reaches can be marshalled at all. */
import type { Message, Related } from '../diagnostics/diagnostic';
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { osfMessages } from '../diagnostics/messages/rules-osf';
import { Has } from '../model/attribute-table';
import { findAttr, hasAttr, typeArg } from '../model/attributes';
import {
  bitsOf,
  isBase,
  isIndirect,
  isOpenUnion,
  isPlainUnion,
  isPointer,
  type RecordDefinition,
  type View,
} from '../model/types';
import type { Field, Home, Interface, Method, Param, Typedef } from '../syntax/tree';
import { type Checker, describe, describeData } from './checker';
import { contains } from './contents';

/** Where data enters a call. */
type Root = Param | Method | Typedef;

interface Site {
  readonly node: Root | Field;
  /** The attributes of `node`. */
  readonly has: number;
  readonly view: View;
  readonly root: Root;
  /** What holds `node`, if that is a field. */
  readonly holder: RecordDefinition | undefined;
}

interface Fault {
  /** Its text speaks of `{what}`, and perhaps of `{name}`. */
  readonly message: Message;
  readonly hint?: string;
  readonly name?: string;
}

/** midl.exe numbers some faults by where it finds them. */
function byPlace({ node }: Site, param: Message, result: Message, field: Message, hint: string): Fault {
  return { message: node.kind === 'param' ? param : node.kind === 'method' ? result : field, hint };
}

const LOCAL_HINT = 'if the call never leaves its apartment, mark the method or its interface [local]';

export class Wire {
  private readonly seen = new Set<RecordDefinition | Typedef | Interface>();
  private readonly pending: Site[] = [];

  constructor(private readonly c: Checker) {}

  /** Each record is judged once, on behalf of the first root that reaches it. */
  check(root: Root, has: number, view: View): void {
    const { c, pending } = this;
    pending.push({ node: root, has, view, root, holder: undefined });
    for (let i = 0; i < pending.length; i++) {
      const site = pending[i];
      const fault = c.attempt(() => this.faultOfField(site) ?? this.faultOf(site));
      if (fault) this.report(site, fault);
    }
    pending.length = 0;
  }

  private faultOfField({ node, has, view, holder }: Site): Fault | undefined {
    if (!holder) return undefined;
    const isConformant = this.c.views.isConformant(view);
    if (holder.kind === 'struct') {
      return isConformant && node !== holder.fields.at(-1) ? { message: messages.conformantNotLast } : undefined;
    }
    if (isConformant) return { message: messages.conformantArm };
    return has & Has.Ref && isPointer(view) ? { message: messages.refArm } : undefined;
  }

  /** Follows the pointers and arrays of one site. Records that it meets are left pending. */
  private faultOf(site: Site): Fault | undefined {
    const { node, has } = site;
    const sizes = has & Has.Size ? (findAttr(node, 'size_is') ?? findAttr(node, 'max_is'))?.args : undefined;
    let inArray = false;
    let isString = has & Has.String;
    for (let view = site.view, level = 0; ; level++) {
      const { type, inner } = view;
      const bits = has | view.has;
      if (view.has & Has.Transmitted) return this.enterWireType(site, view);
      if (bits & Has.Ignore && node.kind !== 'field') return { message: messages.ignoredParam };
      if (bits & (Has.Ignore | Has.SystemHandle)) return undefined;
      if (bits & Has.ContextHandle || isBase(view, 'handle_t')) {
        if (inArray) return { message: messages.handleElement };
        return node.kind === 'field' ? { message: messages.handleField } : undefined;
      }
      if (type.kind === 'pipe') return inArray ? { message: messages.pipeArray } : this.faultOfPipe(site, view, level);
      if (type.kind === 'function') {
        if (level === 0 && node.kind === 'param') return { message: messages.bareFunctionParam, hint: LOCAL_HINT };
        return byPlace(
          site,
          messages.functionParam,
          messages.functionResult,
          messages.functionPointerField,
          LOCAL_HINT,
        );
      }
      if (!inner || !isIndirect(view)) return this.faultOfLeaf(site, view, level, inArray);
      if (inner.block) return has & Has.IidIs ? undefined : this.faultOfInterface(inner.block);
      if (isBase(inner, 'void') && !(inner.has & Has.Transmitted))
        return has & Has.IidIs ? undefined : voidFault(site, view);
      const isSized = view.has & Has.Size || (sizes && level < sizes.length && sizes[level].kind !== 'empty');
      isString |= view.has & Has.String;
      if (type.kind === 'array' && !type.size && !isSized && !(isString && !isIndirect(inner))) {
        return { message: messages.unsizedArray, hint: 'give it [size_is(...)], or [string] if it is text' };
      }
      if (isSized || type.kind === 'array') {
        inArray = true;
        if (inner.type.kind !== 'array' && this.c.views.isConformant(inner))
          return { message: messages.arrayOfConformant };
      }
      const hasKind = level === 0 ? node.kind === 'param' || bits & Has.PointerKind : view.has & Has.PointerKind;
      if (type.kind === 'pointer' && !hasKind) this.checkPointerDefault(type.home);
      view = inner;
    }
  }

  /** Only the records of a wire type are left to judge: the rules for its typedef have seen the rest. */
  private enterWireType({ root }: Site, view: View): undefined {
    const { views } = this.c;
    for (let at: View | undefined = view; at?.typedef; at = at.aliased) {
      const { typedef } = at;
      const wire = typeArg(findAttr(typedef, 'wire_marshal') ?? findAttr(typedef, 'transmit_as'));
      if (!wire) continue;
      if (typedef.home.origin !== 'source' || this.seen.has(typedef)) break;
      this.seen.add(typedef);
      let leaf = views.of(wire);
      while (leaf.inner && !(leaf.has & Has.Transmitted)) leaf = leaf.inner;
      const record = leaf.has & Has.Transmitted ? undefined : views.record(leaf);
      if (record) this.enter(record, root);
      break;
    }
  }

  private faultOfInterface(block: NonNullable<View['block']>): Fault | undefined {
    const { name, kind } = block;
    if (kind === 'coclass') return { message: messages.coclassOnWire, name };
    if (kind !== 'forward') return hasAttr(block, 'uuid') ? undefined : { message: messages.interfaceWithoutIid, name };
    const hint = this.c.hints.forForward(name);
    return this.c.mayBeSkipped(name) ? undefined : { message: messages.forwardOnWire, name, hint };
  }

  private faultOfPipe({ node }: Site, { inner }: View, level: number): Fault | undefined {
    const { c } = this;
    if (node.kind !== 'param') return { message: node.kind === 'field' ? messages.pipeField : messages.pipeMisused };
    if (level > 1) return { message: messages.pipeIndirection };
    const isUnfit = (view: View): boolean =>
      isPointer(view) ||
      view.type.kind === 'pipe' ||
      isBase(view, 'handle_t') ||
      isBase(view, 'void') ||
      (view.has & Has.Converted) !== 0 ||
      c.views.record(view)?.kind === 'union' ||
      c.views.isConformant(view);
    return inner && contains(c, inner, isUnfit) ? { message: messages.pipeElement } : undefined;
  }

  private faultOfLeaf(site: Site, { type }: View, level: number, inArray: boolean): Fault | undefined {
    const { node, has, holder } = site;
    if (type.kind === 'base' && type.name === 'error_status_t' && (inArray || holder)) {
      return { message: inArray ? messages.statusElement : messages.statusField };
    }
    const record = type.kind === 'tag' && type.keyword !== 'enum' ? this.c.scope.definitionOf(type) : undefined;
    if (!record || record.kind === 'enum') return undefined;
    if (isPlainUnion(record)) {
      const hint = 'give its arms [case(...)] and its uses [switch_is(...)]';
      return byPlace(site, messages.plainUnionParam, messages.plainUnionResult, messages.plainUnionField, hint);
    }
    if (record.fields.some((field) => field.bits)) {
      return byPlace(site, messages.bitFieldsParam, messages.bitFieldsResult, messages.bitFieldsField, LOCAL_HINT);
    }
    this.enter(record, site.root);
    if (record === holder && record.kind === 'struct' && level === 1 && has & Has.Ref)
      return { message: messages.refRecursion };
    if (!isOpenUnion(record)) return undefined;
    if (inArray) return { message: messages.arrayOfUnions, hint: 'put each union in a struct with its discriminant' };
    if (node.kind === 'method') return { message: messages.unionResult };
    if (has & Has.SwitchIs) return undefined;
    return { message: holder?.kind === 'union' ? messages.unionInUnion : messages.missingSwitchIs };
  }

  private enter(holder: RecordDefinition, root: Root): void {
    const { c } = this;
    if (this.seen.has(holder)) return;
    this.seen.add(holder);
    for (const node of holder.fields) {
      const view = c.attempt(() => c.views.of(node.type));
      if (view) this.pending.push({ node, has: bitsOf(node.attrs), view, root, holder });
    }
  }

  private checkPointerDefault({ container, file }: Home): void {
    const { c } = this;
    if (container?.kind !== 'interface' || file !== c.program.main.path || this.seen.has(container)) return;
    this.seen.add(container);
    if (hasAttr(container, 'pointer_default')) return;
    const message = c.program.options.osf ? osfMessages.noPointerDefault : messages.noPointerDefault;
    c.report(message, container.pos, { name: container.name });
  }

  /** A fault in another file's record is shown where the main file uses it, since that is what its user can change. */
  private report({ node, root, holder }: Site, { message, hint, name }: Fault): void {
    let what = describeData(node);
    let { pos } = node;
    let related: Related | undefined;
    if (holder?.home.file === this.c.program.main.path)
      related = { text: `${describeData(root)} sends it`, pos: root.pos };
    else if (holder) {
      what = `${describe(node)} of '${holder.typedefName ?? holder.name}', which ${describeData(root)} sends,`;
      related = { text: 'the field is here', pos };
      pos = root.pos;
    }
    this.c.report(message as Message<'{what} {name}'>, pos, { what, name: name ?? '', hint, related });
  }
}

function voidFault(site: Site, { typedef }: View): Fault {
  const hint = typedef?.name.startsWith('H')
    ? 'a kernel handle needs [system_handle(...)]; otherwise mark the method [local]'
    : 'use byte * with [size_is] for bytes, [iid_is] for an interface, or mark the method [local]';
  return byPlace(site, messages.voidPointerParam, messages.voidPointerResult, messages.voidPointerField, hint);
}
