/** Builds the graph's node for a type as one parameter or field uses it. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { limits } from '../limits';
import { findAttr, guidOf, hasAttr, nameArg } from '../model/attributes';
import { baseSize } from '../model/base-types';
import type { Program } from '../model/program';
import { pointerSize } from '../options';
import type { Pos } from '../source/positions';
import {
  type Attributed,
  type BaseName,
  type BaseType,
  type NamedType,
  type PointerType,
  Qualifier,
  type Type,
} from '../syntax/tree';
import { buildArray, buildPointee } from './arrays';
import { Correlations } from './correlations';
import {
  isInteger,
  type PointerKind,
  type Range,
  type ScalarName,
  type Serialization,
  scalar,
  type WirePointer,
  type WireScalar,
  type WireType,
} from './graph';
import { Records } from './records';
import { namedType, Translations } from './translations';
import { behind, pointerDefaultAt, refuse, statedPointerKind, type Use, useOf } from './use';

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

/** The oldest Windows whose run-time library has each feature, as `/target` numbers it. */
export const enum Windows {
  Nt50 = 50,
  Nt51 = 51,
  Nt60 = 60,
  Nt100 = 100,
}

export function serializationOf(node: Attributed): Serialization | undefined {
  if (hasAttr(node, 'context_handle_noserialize')) return 'noserialize';
  return hasAttr(node, 'context_handle_serialize') ? 'serialize' : undefined;
}

/** Builds the types of one output file. Call `finish` before reading what lies behind pointers. */
export class TypeBuilder {
  readonly pointerSize: number;
  readonly correlations = new Correlations(this);
  readonly records = new Records(this);
  /** The oldest Windows that can run what has been built. */
  windows: number = Windows.Nt50;
  private readonly translations = new Translations(this);
  private readonly pointees: (() => void)[] = [];

  constructor(readonly program: Program) {
    this.pointerSize = pointerSize(program.options.target);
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

  build(type: Type, use: Use): WireType {
    if (use.depth > limits.nesting) fail(frontEndMessages.recursiveDefinition, use.site.pos, { name: use.site.name });
    if (
      hasAttr(use, 'ignore') &&
      use.site.frame.kind === 'fields' &&
      this.program.scope.strip(type).kind === 'pointer'
    ) {
      return scalar('ignored', this.pointerSize);
    }
    switch (type.kind) {
      case 'base':
        return this.base(type, use);
      case 'named':
        return this.named(type, use);
      case 'pointer':
        return this.pointer(type, use);
      case 'array':
        return buildArray(this, type, use);
      case 'tag': {
        const definition = this.program.scope.definitionOf(type);
        if (definition.kind !== 'enum') return this.records.build(definition, use);
        const wide = hasAttr(definition, 'v1_enum') || hasAttr(use, 'v1_enum');
        return this.ranged(scalar(wide ? 'enum32' : 'enum16', 4), use);
      }
      case 'safearray':
        return this.named(namedType({ ...type, name: 'LPSAFEARRAY' }), use);
      case 'pipe': {
        const { name, pos } = use.site;
        const element = this.embedded(type.element, { ...useOf(use.site, [], false), depth: use.depth + 1 });
        return { kind: 'pipe', name, pos, element, ...this.program.layout.of(type) };
      }
      case 'function':
        return refuse(use.site, 'a function cannot be sent');
    }
  }

  /** A field, arm or element: a part of something whose layout must be known. */
  embedded(type: Type, use: Use): WireType {
    const node = this.build(type, use);
    if (node.kind === 'contextHandle' || node.kind === 'binding' || node.kind === 'pipe') {
      refuse(
        use.site,
        `a ${node.kind === 'pipe' ? 'pipe' : 'handle'} can only be a parameter, or be pointed at by one`,
      );
    }
    if (node.kind === 'translated' && !node.presented) {
      refuse(
        use.site,
        `the size of '${node.presentedName}' is unknown`,
        'declare it in the IDL, or pass it by pointer',
      );
    }
    return node;
  }

  pointerTo(kind: PointerKind, use: Use, target: () => WireType): WirePointer {
    const options = use.attrs.filter((attr) => attr.name === 'allocate').flatMap((attr) => attr.args);
    const allocates = (name: string): boolean => options.some((arg) => arg.kind === 'name' && arg.name === name);
    const node: WirePointer = {
      kind: 'pointer',
      pointer: kind,
      allNodes: allocates('all_nodes'),
      dontFree: allocates('dont_free'),
      anySizeIfNull: hasAttr(use, 'disable_consistency_check') || !this.program.options.checkNullSizes,
      target: scalar('byte', 1),
      ...this.pointerExtent(),
    };
    this.pointees.push(() => {
      const built = target();
      if (!use.topLevel && (built.kind === 'contextHandle' || built.kind === 'binding' || built.kind === 'pipe')) {
        refuse(use.site, 'only a parameter itself can point at a handle or a pipe');
      }
      node.target = built;
    });
    return node;
  }

  rangeOf(use: Use): Range | undefined {
    const args = findAttr(use, 'range')?.args;
    if (args?.length !== 2) return undefined;
    const [low, high] = args.map((arg) => this.program.constants.integer(arg, use.site.home));
    return { low, high };
  }

  /** The `pointer_default` of the interface where `home` is. */
  private pointerExtent(): { size: number; align: number } {
    return { size: this.pointerSize, align: this.pointerSize };
  }

  private base({ name, sign }: BaseType, use: Use): WireType {
    if (name === 'void') {
      refuse(use.site, 'void has no form on the wire', 'give it a type, or use [iid_is], [context_handle] or [local]');
    }
    if (name === 'handle_t') return { kind: 'binding', ...this.pointerExtent() };
    const size = baseSize(name, this.program.options);
    const kind = name === '__int3264' && size === 4 ? 'long' : SCALARS[name];
    const unsignedByNature = name === 'boolean' || /^(byte|char|wchar|status)$/.test(kind);
    return this.ranged(scalar(kind, size, sign ? sign === 'unsigned' : unsignedByNature), use);
  }

  private ranged(node: WireScalar, use: Use): WireScalar {
    const range = this.rangeOf(use);
    if (!range) return node;
    if (!isInteger(node) || node.size === 8) refuse(use.site, '[range] can check only integers of up to 32 bits');
    return { ...node, range };
  }

  private named(type: NamedType, outer: Use): WireType {
    const { scope, acf } = this.program;
    let use = outer;
    for (const typedef of scope.typedefChain(type)) {
      const attrs = acf.attrs(typedef);
      if (attrs.length === 0) continue;
      use = { ...use, attrs: [...use.attrs, ...attrs] };
      const translated = this.translations.find(typedef, use);
      if (translated) return translated;
      if (hasAttr({ attrs }, 'context_handle')) return this.contextHandle(typedef.name, use);
    }
    const stripped = scope.strip(type);
    if (stripped.kind === 'named') refuse(use.site, `'${stripped.name}' can be passed only by pointer`);
    return this.build(stripped, use);
  }

  private contextHandle(typeName: string | undefined, use: Use): WireType {
    return { kind: 'contextHandle', typeName, serialization: serializationOf(use), ...this.pointerExtent() };
  }

  private pointer(type: PointerType, use: Use): WireType {
    if (type.qualifiers & (this.pointerSize === 8 ? Qualifier.Ptr32 : Qualifier.Ptr64)) {
      refuse(use.site, "its pointer is not of the target's size");
    }
    const { scope, acf } = this.program;
    let translated = false;
    const target = scope.strip(type.target, (typedef) => {
      translated ||= Translations.applies(acf.attrs(typedef));
    });
    if (target.kind !== 'pointer' && !translated) {
      if (hasAttr(use, 'context_handle')) return this.contextHandle(undefined, use);
      const toVoid = target.kind === 'base' && target.name === 'void';
      if (toVoid && hasAttr(use, 'system_handle')) return this.systemHandle(use);
      const iid = toVoid || target.kind === 'named' ? this.correlations.iid(use) : undefined;
      if (iid) return { kind: 'interface', iid, ...this.pointerExtent() };
      if (target.kind === 'named') return { kind: 'interface', iid: this.iidOf(target, use), ...this.pointerExtent() };
    }
    const kind = statedPointerKind(use) ?? (use.topLevel ? 'ref' : pointerDefaultAt(type.home));
    return this.pointerTo(kind ?? use.site.pointerDefault, use, () => buildPointee(this, type.target, behind(use)));
  }

  private iidOf(type: NamedType, use: Use): string {
    const declaration = this.program.scope.declarationOf(type);
    if (declaration.kind === 'forward') fail(frontEndMessages.incompleteType, use.site.pos, { name: type.name });
    if (declaration.kind === 'coclass') {
      refuse(use.site, `'${type.name}' is a coclass, which has no IID`, 'pass one of its interfaces');
    }
    return guidOf(declaration) ?? refuse(use.site, `'${type.name}' has no uuid`);
  }

  private systemHandle(use: Use): WireType {
    const attr = findAttr(use, 'system_handle');
    const kind = nameArg(attr);
    const resource = SYSTEM_HANDLES.split(' ').findIndex((name) => `sh_${name}` === kind);
    if (resource < 0) refuse(use.site, '[system_handle] names no known kind of handle');
    this.require(Windows.Nt100, '[system_handle]', use.site.pos);
    const access = attr?.args[1] ? this.program.constants.int32(attr.args[1], use.site.home) : 0;
    return { kind: 'systemHandle', resource, access, ...this.pointerExtent() };
  }
}
