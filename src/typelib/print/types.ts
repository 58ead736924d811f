/** Each kind of type as an IDL statement. */
import { layOut, type TypeLayout } from '../extents';
import { IMPL_FLAGS, TYPE_FLAGS } from '../flags';
import { DISPINTERFACE_PACK, impliedImplFlags, impliedTypeFlags } from '../implied';
import { IID_IDISPATCH, type Library, pointerSizeOf, SysKind, TypeFlag, type TypeInfo, TypeKind } from '../library';
import {
  ENUMERATOR_TYPES,
  OVERRIDE_GUID,
  type Overrides,
  SHARED_ALIGNMENTS,
  sharedAlignment,
  standInText,
} from '../overrides';
import { AttributeList, INDENT } from './attributes';
import { hex } from './literals';
import { MemberPrinter } from './members';
import { type References, type StandIn, tagKeyword } from './references';
import { validImplFlags, validTypeFlags } from './validity';

const DEFAULT_PACK = 8;

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => (line === '' || line.startsWith('#') ? line : INDENT + line));
}

export function keywordOf(kind: TypeKind): string {
  if (kind === TypeKind.Dispatch) return 'dispinterface';
  return (
    tagKeyword(kind) ?? (kind === TypeKind.Coclass ? 'coclass' : kind === TypeKind.Module ? 'module' : 'interface')
  );
}

export class TypePrinter {
  readonly notes = { hasOverrides: false };
  /** For the library block to state once. */
  readonly shared: Overrides = {};
  private readonly guids = new Set<string>();

  constructor(
    private readonly library: Library,
    private readonly references: References,
  ) {
    this.guids.add(library.guid);
    for (const [kind, key] of SHARED_ALIGNMENTS) {
      const first = library.types.find((type) => type.kind === kind);
      const layout = first && this.layOut(first, DEFAULT_PACK);
      if (first && layout && first.alignment !== layout.align) this.shared[key] = first.alignment;
    }
  }

  readonly list = (): AttributeList => new AttributeList(this.notes);

  /** `body` is the struct, union or enum that stands inside an alias's typedef. */
  definition(index: number, body: number | undefined): string[] {
    const { references, library } = this;
    const type = library.types[index];
    const name = references.identifiers[index];
    const attrs = this.head(type, name);
    if (body !== undefined) return this.tagged(body, attrs, name);
    if (tagKeyword(type.kind)) {
      const lines = this.tagged(index, attrs, name);
      references.declared.add(index);
      return lines;
    }
    this.fit(type, attrs, DEFAULT_PACK);
    if (type.aliased)
      return attrs.typedef(
        `${type.aliased.kind === 'array' ? references.declareData(type.aliased, name) : references.declare(type.aliased, name)};`,
      );
    const base = type.kind === TypeKind.Interface ? type.implemented[0] : undefined;
    const members = this.members(type, attrs);
    const title = `${keywordOf(type.kind)} ${name}${base ? ` : ${references.name(base.ref)}` : ''}`;
    return [...attrs.lines(), title, '{', ...members, '};'];
  }

  standIn({ ref, name, twin, kind, shape }: StandIn): string[] {
    const attrs = this.list();
    const isInterface = kind === TypeKind.Interface || kind === TypeKind.Dispatch || kind === TypeKind.Coclass;
    if (!isInterface) {
      const { size, align } = this.references.extentOf(ref);
      attrs.override('import', standInText(ref)).expect('size', size, 4).expect('align', align, 4);
      const type = twin && size !== 4 ? `unsigned char ${name}[${size}]` : `long ${name}`;
      return attrs.typedef(`${type};`);
    }
    if (kind === TypeKind.Interface) attrs.add('odl');
    const guid = typeof ref.key === 'string' && !this.guids.has(ref.key) ? ref.key : this.madeUpGuid();
    this.guids.add(guid);
    attrs.add(`uuid(${guid})`);
    attrs.override('import', standInText(ref));
    if (shape) attrs.override('slots', shape.slots).override('depth', shape.depth);
    const base = kind === TypeKind.Interface && shape?.isDispatch && ref.key !== IID_IDISPATCH ? ' : IDispatch' : '';
    const body = kind === TypeKind.Dispatch ? '{ properties: methods: }' : '{}';
    return [...attrs.lines(), `${keywordOf(kind)} ${name}${base} ${body};`];
  }

  private head(type: TypeInfo, name: string): AttributeList {
    const { kind, flags } = type;
    const attrs = this.list();
    if (kind === TypeKind.Alias) attrs.add('public');
    if (kind === TypeKind.Interface) attrs.add('odl');
    this.addGuid(type, attrs);
    if (type.major || type.minor) attrs.add(`version(${type.major}.${type.minor})`);
    attrs.string('dllname', type.dllName).lowerBounds(type.aliased);
    const valid = flags & validTypeFlags(kind);
    // `appobject` implies `predeclid`.
    let given = attrs.flags(valid & TypeFlag.AppObject ? valid & ~TypeFlag.PredeclId : valid, TYPE_FLAGS);
    if (kind === TypeKind.Coclass && flags & TypeFlag.CanCreate) given |= TypeFlag.CanCreate;
    else if (kind === TypeKind.Coclass) attrs.add('noncreatable');
    if (kind === TypeKind.Interface && this.isDispatchable(type)) given |= TypeFlag.Dispatchable;
    return attrs.described(type).expect('flags', flags, impliedTypeFlags(kind, given)).expect('name', type.name, name);
  }

  /** IDL wants a GUID for each interface and class, and no GUID twice. */
  private addGuid({ guid, kind }: TypeInfo, attrs: AttributeList): void {
    const isDistinct = guid !== undefined && !this.guids.has(guid);
    const isNeeded = kind === TypeKind.Interface || kind === TypeKind.Dispatch || kind === TypeKind.Coclass;
    const written = isDistinct ? guid : isNeeded ? this.madeUpGuid() : undefined;
    if (written) attrs.add(`uuid(${written})`);
    if (written) this.guids.add(written);
    attrs.expect('guid', guid ?? '', written ?? '');
  }

  /** It never reaches the library. */
  private madeUpGuid(): string {
    return `${OVERRIDE_GUID.slice(0, -8)}${hex(0xf0000000 + this.guids.size).slice(2)}`;
  }

  private isDispatchable({ implemented }: TypeInfo): boolean {
    if (implemented.length === 0 || !this.references.shapeOf(implemented[0].ref).isDispatch) return false;
    const { dispatch, types } = this.library;
    // An imported `IDispatch` does not count beside the library's own.
    let link = implemented[0].ref;
    for (let steps = 0; typeof link === 'number' && link !== dispatch && steps < types.length; steps++) {
      link = types[link].implemented[0]?.ref ?? link;
    }
    return typeof dispatch !== 'number' || link === dispatch;
  }

  /** Nothing on the platforms that are not targets, where no size can be kept. */
  private layOut(type: TypeInfo, pack: number): TypeLayout | undefined {
    const { sysKind } = this.library;
    if (sysKind !== SysKind.Win32 && sysKind !== SysKind.Win64) return undefined;
    return layOut(type, type.kind === TypeKind.Dispatch ? DISPINTERFACE_PACK : pack, pointerSizeOf(sysKind), (ref) =>
      this.references.extentOf(ref),
    );
  }

  /** Overrides the size and the alignment where the compiler would find others. */
  private fit(type: TypeInfo, attrs: AttributeList, pack: number): TypeLayout | undefined {
    const layout = this.layOut(type, pack);
    if (layout)
      attrs
        .expect('size', type.size, layout.size)
        .expect('align', type.alignment, sharedAlignment(this.shared, type.kind) ?? layout.align);
    return layout;
  }

  private tagged(index: number, attrs: AttributeList, typedefName: string): string[] {
    const type = this.library.types[index];
    const isPacked =
      [1, 2, 4].includes(type.alignment) && type.alignment < (this.layOut(type, DEFAULT_PACK)?.align ?? 0);
    const pack = isPacked && type.kind !== TypeKind.Enum ? type.alignment : DEFAULT_PACK;
    const offsets = this.fit(type, attrs, pack)?.offsets;
    this.references.isVerbatim ||= type.kind === TypeKind.Union && type.vars.length === 0;
    const first = type.kind === TypeKind.Enum ? type.vars[0]?.type : undefined;
    if (first?.kind === 'simple' && ENUMERATOR_TYPES.includes(first.vt)) attrs.override('vartype', first.vt);
    const printer = new MemberPrinter(type, this.references, this.list);
    const members = type.kind === TypeKind.Enum ? printer.enumerators() : printer.fields(offsets);
    const title = attrs.typedef(`${keywordOf(type.kind)} ${this.references.identifiers[index]}`);
    const lines = [...title, '{', ...indented(members), `} ${typedefName};`];
    return pack === DEFAULT_PACK ? lines : [`#pragma pack(push, ${pack})`, ...lines, '#pragma pack(pop)'];
  }

  private members(type: TypeInfo, attrs: AttributeList): string[] {
    const { references } = this;
    const printer = new MemberPrinter(type, references, this.list);
    const first = type.implemented[0];
    switch (type.kind) {
      case TypeKind.Interface: {
        const base = first ? references.shapeOf(first.ref) : { slots: 0, depth: -1 };
        attrs.expect('slots', type.slots, base.slots + type.funcs.length);
        return indented(printer.funcs(base.slots, base.depth + 1));
      }
      case TypeKind.Dispatch:
        if (first) return indented([`interface ${references.name(first.ref)};`]);
        return ['properties:', ...indented(printer.fields(undefined)), 'methods:', ...indented(printer.funcs(0, 0))];
      case TypeKind.Module:
        return indented([...printer.constants(), ...printer.funcs(0, 0)]);
      default:
        return indented(this.coclassMembers(type));
    }
  }

  private coclassMembers({ implemented }: TypeInfo): string[] {
    const lists = implemented.map(this.list);
    const implied = impliedImplFlags(validImplFlags(implemented).map((flags, i) => lists[i].flags(flags, IMPL_FLAGS)));
    return implemented.map(({ ref, flags, custom }, i) => {
      const attrs = lists[i].custom(custom).expect('flags', flags, implied[i]);
      const keyword = this.references.kindOf(ref) === TypeKind.Dispatch ? 'dispinterface' : 'interface';
      return `${attrs.inline()}${keyword} ${this.references.name(ref)};`;
    });
  }
}
