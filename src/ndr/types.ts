/** Builds the graph's node for each of the model's forms, or refuses it. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { guidOf, hasAttr, nameArg } from '../model/attributes';
import { baseSize } from '../model/base-types';
import type { Conversion, Form, PointerForm, Site } from '../model/forms';
import { idleAttributes } from '../model/idle-attributes';
import type { Program } from '../model/program';
import type { View } from '../model/types';
import { pointerSize } from '../options';
import type { Pos } from '../source/positions';
import { type Attribute, type BaseName, type BaseType, Qualifier } from '../syntax/tree';
import { buildSequence } from './arrays';
import { Correlations } from './correlations';
import {
  isInteger,
  type Range,
  type ScalarName,
  scalar,
  type WirePointer,
  type WireScalar,
  type WireTranslated,
  type WireType,
} from './graph';
import { Records } from './records';
import { buildTranslated } from './translations';
import { refuse, type Use } from './use';

const SCALARS: Readonly<Record<Exclude<BaseName, 'void' | 'handle_t'>, ScalarName>> = {
  boolean: 'small',
  byte: 'byte',
  char: 'char',
  small: 'small',
  __int8: 'small',
  wchar_t: 'wchar',
  short: 'short',
  __int16: 'short',
  int: 'long',
  long: 'long',
  __int32: 'long',
  hyper: 'hyper',
  __int64: 'hyper',
  __int3264: 'int3264',
  float: 'float',
  double: 'double',
  error_status_t: 'status',
};

/** In the order of `system_handle_t`. */
const SYSTEM_HANDLES = 'file semaphore event mutex process token section reg_key thread composition socket job pipe';

/** Real files often have these on a type that marshals itself, as in `[in, unique] HWND`. */
const HARMLESS_IF_IDLE = ['ref', 'unique', 'ptr', 'string', 'disable_consistency_check', 'force_allocate'];

/** The oldest Windows whose run-time library has each feature, as `/target` numbers it. */
export const enum Windows {
  Nt50 = 50,
  Nt51 = 51,
  Nt60 = 60,
  Nt100 = 100,
}

/** Builds the types of one output file. Call `finish` before reading what lies behind pointers. */
export class TypeBuilder {
  readonly pointerSize: number;
  readonly correlations = new Correlations(this);
  readonly records = new Records(this);
  /** The oldest Windows that can run what has been built. */
  windows: number;
  private readonly translations = new Map<Conversion, WireTranslated>();
  private readonly warned = new Set<Pos>();
  private readonly pointees: (() => void)[] = [];

  constructor(readonly program: Program) {
    this.pointerSize = pointerSize(program.options.target);
    this.windows = Math.min(program.options.ntVersion ?? Windows.Nt50, Windows.Nt50);
  }

  /** Follows the pointers met so far. They wait for this because they may lead back to a record being laid out. */
  finish(): void {
    for (let i = 0; i < this.pointees.length; i++) this.program.diagnostics.attempt(this.pointees[i]);
    this.pointees.length = 0;
    this.correlations.resolvePending();
  }

  require(version: Windows, feature: string, pos: Pos): void {
    if (version > (this.program.options.ntVersion ?? version)) {
      fail(ndrMessages.needsNewerTarget, pos, { feature, version });
    }
    this.windows = Math.max(this.windows, version);
  }

  /** Reports the attributes of a parameter, field or result that the stubs pass over. */
  reportIdle(form: Form): void {
    const { site } = form;
    for (const { name: attribute, pos } of idleAttributes(form)) {
      // The peer would get the handle's value, or what that points at.
      if (attribute === 'system_handle') refuse(site, '[system_handle] needs a HANDLE, or a pointer to a struct');
      if (!this.isNews(site, pos)) continue;
      const message = HARMLESS_IF_IDLE.includes(attribute) ? ndrMessages.harmlessNoEffect : ndrMessages.noEffect;
      this.program.diagnostics.report(message, pos, { attribute, what: `'${site.name}'` });
    }
  }

  build(form: Form, use: Use): WireType {
    const { site, view } = form;
    const isPointer = view.type.kind === 'pointer' && form.kind !== 'converted' && form.kind !== 'ignored';
    if (isPointer && view.type.qualifiers & (this.pointerSize === 8 ? Qualifier.Ptr32 : Qualifier.Ptr64)) {
      refuse(site, "its pointer is not of the target's size");
    }
    const extent = { size: this.pointerSize, align: this.pointerSize };
    switch (form.kind) {
      case 'base':
        return form.type.name === 'handle_t'
          ? { kind: 'binding', ...extent }
          : this.ranged(this.base(form.type, site), form.range, site);
      case 'enum':
        if (!form.isWide && hasAttr(form.definition, 'v1_enum') && this.isNews(site, site.pos)) {
          const typedef = form.definition.typedefName ?? '';
          this.program.diagnostics.report(ndrMessages.narrowEnumTag, site.pos, { name: site.name, typedef });
        }
        return this.ranged(scalar(form.isWide ? 'enum32' : 'enum16', 4), form.range, site);
      case 'ignored':
        return scalar('ignored', this.pointerSize);
      case 'pointer':
        return this.pointer(form, use);
      case 'sequence':
        // An array parameter is a pointer in C.
        return buildSequence(this, form, site.kind === 'param' ? { ...use, behindPointer: true } : use);
      case 'record':
        return this.records.build(form, use);
      case 'converted': {
        const node = this.translations.get(form.conversion) ?? buildTranslated(this, form.conversion);
        this.translations.set(form.conversion, node);
        return node;
      }
      case 'interface':
        return {
          kind: 'interface',
          iid: form.iidIs ? this.correlations.iid(form.iidIs, site, use) : iidOf(form.block, site),
          ...extent,
        };
      case 'contextHandle':
        return { kind: 'contextHandle', typeName: form.typedef?.name, serialization: form.serialization, ...extent };
      case 'systemHandle':
        return { kind: 'systemHandle', ...this.systemHandle(form.attr, site), ...extent };
      case 'safearray':
        return this.build(form.sent(), use);
      case 'pipe':
        return {
          kind: 'pipe',
          name: site.name,
          pos: site.pos,
          element: this.embedded(form.element, use),
          ...this.program.layout.of(view.type),
        };
      case 'incomplete':
        return fail(frontEndMessages.incompleteType, form.type.pos, { name: `${form.type.keyword} ${form.type.name}` });
      case 'object':
        return refuse(site, `'${form.block.name}' can be passed only by pointer`);
      case 'function':
        return refuse(site, 'a function cannot be sent');
    }
  }

  /** A field, arm or element: a part of something whose layout must be known. */
  embedded(form: Form, use: Use): WireType {
    const node = this.build(form, use);
    if (node.kind === 'contextHandle' || node.kind === 'binding' || node.kind === 'pipe') {
      refuse(
        form.site,
        `a ${node.kind === 'pipe' ? 'pipe' : 'handle'} can only be a parameter, or be pointed at by one`,
      );
    }
    if (node.kind === 'translated' && !node.presented) {
      refuse(
        form.site,
        `the size of '${node.presentedName}' is unknown`,
        'declare it in the IDL, or pass it by pointer',
      );
    }
    return node;
  }

  /** Whether to warn at `pos`: once, and not within an imported file. */
  private isNews(site: Site, pos: Pos): boolean {
    if (site.home.file !== this.program.main.path || this.warned.has(pos)) return false;
    this.warned.add(pos);
    return true;
  }

  private pointer(
    { pointer, allNodes, dontFree, anySizeIfNull, target, isTop, site }: PointerForm,
    use: Use,
  ): WirePointer {
    const size = this.pointerSize;
    const node: WirePointer = {
      kind: 'pointer',
      pointer,
      allNodes,
      dontFree,
      anySizeIfNull,
      target: scalar('byte', 1),
      size,
      align: size,
    };
    this.pointees.push(() => {
      const built = this.build(target, { ...use, behindPointer: true });
      if (!isTop && (built.kind === 'contextHandle' || built.kind === 'binding' || built.kind === 'pipe')) {
        refuse(site, 'only a parameter itself can point at a handle or a pipe');
      }
      node.target = built;
    });
    return node;
  }

  private base({ name, sign }: BaseType, site: Site): WireScalar {
    if (name === 'void' || name === 'handle_t') {
      refuse(site, `${name} has no form on the wire`, 'give it a type, or use [iid_is], [context_handle] or [local]');
    }
    const size = baseSize(name, this.program.options);
    const kind = name === '__int3264' && size === 4 ? 'long' : SCALARS[name];
    const unsignedByNature = name === 'boolean' || /^(byte|char|wchar|status)$/.test(kind);
    return scalar(kind, size, sign ? sign === 'unsigned' : unsignedByNature);
  }

  private ranged(node: WireScalar, range: Range | undefined, site: Site): WireScalar {
    if (!range) return node;
    if (!isInteger(node) || node.size === 8) refuse(site, '[range] can check only integers of up to 32 bits');
    this.require(Windows.Nt50, '[range]', site.pos);
    return { ...node, range };
  }

  private systemHandle(attr: Attribute, site: Site): { resource: number; access: number } {
    const kind = nameArg(attr);
    const resource = SYSTEM_HANDLES.split(' ').findIndex((name) => `sh_${name}` === kind);
    if (resource < 0) refuse(site, '[system_handle] names no known kind of handle');
    this.require(Windows.Nt100, '[system_handle]', site.pos);
    return { resource, access: attr.args[1] ? this.program.constants.int32(attr.args[1], site.home) : 0 };
  }
}

function iidOf(block: View['block'], site: Site): string {
  if (!block || block.kind === 'forward') fail(frontEndMessages.incompleteType, site.pos, { name: block?.name ?? '' });
  if (block.kind === 'coclass')
    refuse(site, `'${block.name}' is a coclass, which has no IID`, 'pass one of its interfaces');
  return guidOf(block) ?? refuse(site, `'${block.name}' has no uuid`);
}
