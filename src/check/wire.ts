/** Whether the data that a remote call reaches can be marshalled at all. */
import type { Message, Related } from '../diagnostics/diagnostic';
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { osfMessages } from '../diagnostics/messages/rules-osf';
import { Has } from '../model/attribute-table';
import { hasAttr } from '../model/attributes';
import type { Conversion, Form, RecordForm } from '../model/forms';
import { isBase, isOpenUnion, isPlainUnion, isPointer, type RecordDefinition, type View } from '../model/types';
import type { Field, Home, Interface, Method, Param, Typedef } from '../syntax/tree';
import { type Checker, describe, describeData } from './checker';
import { contains } from './contents';

/** Where data enters a call. */
type Root = Param | Method | Typedef;

interface Site {
  readonly node: Root | Field;
  readonly form: Form;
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
  private readonly seen = new Set<RecordDefinition | Interface>();
  private readonly pending: Site[] = [];

  constructor(private readonly c: Checker) {}

  /** Each record is judged once, on behalf of the first root that reaches it. */
  check(root: Root, formOf: () => Form): void {
    const { c, pending } = this;
    const form = c.attempt(formOf);
    if (form) pending.push({ node: root, form, root, holder: undefined });
    for (let i = 0; i < pending.length; i++) {
      const site = pending[i];
      const fault = c.attempt(() => this.faultOfField(site) ?? this.faultOf(site));
      if (fault) this.report(site, fault);
    }
    pending.length = 0;
  }

  private faultOfField({ node, form, holder }: Site): Fault | undefined {
    if (!holder) return undefined;
    const { view } = form;
    const isConformant = this.c.types.isConformant(view);
    if (holder.kind === 'struct') {
      return isConformant && node !== holder.fields.at(-1) ? { message: messages.conformantNotLast } : undefined;
    }
    if (isConformant) return { message: messages.conformantArm };
    return hasAttr(node, 'ref') && isPointer(view) ? { message: messages.refArm } : undefined;
  }

  /** Follows the pointers and arrays of one site. Records that it meets are left pending. */
  private faultOf(site: Site): Fault | undefined {
    const { node, holder } = site;
    let inArray = false;
    for (let { form } = site; ; ) {
      const { has, view } = form;
      if (form.kind === 'converted' && !form.conversion.local) return this.enterWireType(site, form.conversion);
      if (has & Has.Ignore && node.kind !== 'field') return { message: messages.ignoredParam };
      if (has & (Has.Ignore | Has.SystemHandle)) return undefined;
      if (has & Has.ContextHandle || isBase(view, 'handle_t')) {
        if (inArray) return { message: messages.handleElement };
        return node.kind === 'field' ? { message: messages.handleField } : undefined;
      }
      const isIndirect = form.kind === 'pointer' || form.kind === 'sequence';
      if (isIndirect && view.inner && isBase(view.inner, 'void') && !(view.inner.has & Has.Transmitted))
        return voidFault(site, view);
      switch (form.kind) {
        case 'converted':
          form = form.conversion.wire;
          break;
        case 'pointer':
          if (form.isByDefault && view.type.kind === 'pointer') this.checkPointerDefault(view.type.home);
          form = form.target;
          break;
        case 'sequence': {
          const { array, bounds, element } = form;
          const isSized = Boolean(bounds.size ?? bounds.max);
          if (array && !array.size && !isSized && !form.isString)
            return { message: messages.unsizedArray, hint: 'give it [size_is(...)], or [string] if it is text' };
          inArray ||= isSized || array !== undefined;
          if ((isSized || array) && element.view.type.kind !== 'array' && this.c.types.isConformant(element.view))
            return { message: messages.arrayOfConformant };
          form = element;
          break;
        }
        case 'pipe':
          return inArray ? { message: messages.pipeArray } : this.faultOfPipe(site, view, form.level);
        case 'function':
          if (form.level === 0 && node.kind === 'param')
            return { message: messages.bareFunctionParam, hint: LOCAL_HINT };
          return byPlace(
            site,
            messages.functionParam,
            messages.functionResult,
            messages.functionPointerField,
            LOCAL_HINT,
          );
        case 'interface':
          return form.block && !form.iidIs ? this.faultOfInterface(form.block) : undefined;
        case 'record':
          return this.faultOfRecord(site, form, inArray);
        case 'incomplete':
          if (form.type.keyword !== 'enum') this.c.scope.definitionOf(form.type);
          return undefined;
        default:
          if (!isBase(view, 'error_status_t') || !(inArray || holder)) return undefined;
          return { message: inArray ? messages.statusElement : messages.statusField };
      }
    }
  }

  /** Only the records of a wire type are left to judge: the rules for its typedef have seen the rest. */
  private enterWireType({ root }: Site, { typedef, wire }: Conversion): undefined {
    let leaf = wire;
    while (leaf.kind === 'pointer' || leaf.kind === 'sequence')
      leaf = leaf.kind === 'pointer' ? leaf.target : leaf.element;
    if (leaf.kind === 'record' && typedef.home.origin === 'source') this.enter(leaf, root);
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
      c.types.record(view)?.kind === 'union' ||
      c.types.isConformant(view);
    return inner && contains(c, inner, isUnfit) ? { message: messages.pipeElement } : undefined;
  }

  private faultOfRecord(site: Site, form: RecordForm, inArray: boolean): Fault | undefined {
    const { node, holder } = site;
    const { definition: record, level } = form;
    if (isPlainUnion(record)) {
      const hint = 'give its arms [case(...)] and its uses [switch_is(...)]';
      return byPlace(site, messages.plainUnionParam, messages.plainUnionResult, messages.plainUnionField, hint);
    }
    if (record.fields.some((field) => field.bits)) {
      return byPlace(site, messages.bitFieldsParam, messages.bitFieldsResult, messages.bitFieldsField, LOCAL_HINT);
    }
    this.enter(form, site.root);
    if (record === holder && record.kind === 'struct' && level === 1 && hasAttr(node, 'ref'))
      return { message: messages.refRecursion };
    if (!isOpenUnion(record)) return undefined;
    if (inArray) return { message: messages.arrayOfUnions, hint: 'put each union in a struct with its discriminant' };
    if (node.kind === 'method') return { message: messages.unionResult };
    if (site.form.has & Has.SwitchIs) return undefined;
    return { message: holder?.kind === 'union' ? messages.unionInUnion : messages.missingSwitchIs };
  }

  private enter(record: RecordForm, root: Root): void {
    const { c } = this;
    const holder = record.definition;
    if (this.seen.has(holder)) return;
    this.seen.add(holder);
    for (const node of holder.fields) {
      const form = c.attempt(() => c.program.uses.field(record, node));
      if (form) this.pending.push({ node, form, root, holder });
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
