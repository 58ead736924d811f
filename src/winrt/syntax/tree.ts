/**
 * The tree of what stands in a namespace, in MIDL 3 or the older syntax. Like the classic tree it holds names as they
 * are written, and is shared by all inputs of a run. The `pos` of a declaration or a member is that of its name.
 */
import type { Pos, Span } from '../../source/positions';
import type { Attributed, BaseType, Expr, Quote, Statement } from '../../syntax/tree';

/** With its namespace. Metadata allows 1,023 bytes, and a character may take three. */
export const LONGEST_NAME = 320;

/** A name with its dots. */
export interface Name extends Span {
  readonly name: string;
}

export interface TypeUse extends Name {
  /** Set where C's keywords spell it, as in `unsigned __int32`. */
  readonly base: BaseType | undefined;
  readonly args: readonly TypeUse[];
  readonly isConst: boolean;
  readonly pointers: number;
  readonly isArray: boolean;
}

interface Named extends Attributed {
  readonly name: string;
  readonly pos: Pos;
}

export interface ParameterNode extends Named {
  readonly keyword: 'out' | 'ref' | 'ref const' | undefined;
  readonly type: TypeUse;
}

export interface SignatureNode extends Named {
  /** Missing in a constructor. */
  readonly returns: TypeUse | undefined;
  readonly params: readonly ParameterNode[];
}

export type Modifier = 'static' | 'protected' | 'overridable';

interface Modified extends Named {
  readonly modifiers: readonly Modifier[];
}

export interface MethodNode extends Modified, SignatureNode {
  readonly kind: 'method' | 'constructor';
}

export interface AccessorNode extends Named {
  readonly name: 'get' | 'set';
}

export interface PropertyNode extends Modified {
  readonly kind: 'property';
  readonly type: TypeUse;
  readonly accessors: readonly AccessorNode[];
}

export interface EventNode extends Modified {
  readonly kind: 'event';
  readonly type: TypeUse;
}

export type MemberNode = MethodNode | PropertyNode | EventNode;

/** Braces that give their attributes to all members inside. */
export interface BlockNode extends Attributed {
  readonly kind: 'block';
  readonly members: readonly (MemberNode | BlockNode)[];
  readonly pos: Pos;
}

/** A base class or an interface of a class: after the colon, or as `interface I;` in the body. */
export interface BaseNode extends Attributed {
  readonly type: TypeUse;
  readonly isInBody: boolean;
}

export interface FieldNode extends Named {
  readonly type: TypeUse;
}

export interface EnumeratorNode extends Named {
  readonly value: Expr | undefined;
}

interface Declared extends Named {
  readonly namespace: string;
  /** With the namespace, and for a generic type with a backtick and the number of its parameters. */
  readonly fullName: string;
}

export interface EnumNode extends Declared {
  readonly kind: 'enum';
  readonly members: readonly EnumeratorNode[];
}

export interface StructNode extends Declared {
  readonly kind: 'struct' | 'attribute';
  readonly fields: readonly FieldNode[];
  /** Only an attribute has any. */
  readonly constructors: readonly MethodNode[];
}

export interface InterfaceNode extends Declared {
  readonly kind: 'interface';
  readonly genericParams: readonly string[];
  /** `: IInspectable`, which the older syntax has. */
  readonly base: TypeUse | undefined;
  readonly requires: readonly TypeUse[];
  readonly members: readonly (MemberNode | BlockNode)[];
}

export interface DelegateNode extends Declared, SignatureNode {
  readonly kind: 'delegate';
  readonly genericParams: readonly string[];
}

export type ClassModifier = 'static' | 'unsealed' | 'partial';

export interface ClassNode extends Declared {
  readonly kind: 'class';
  readonly modifiers: readonly ClassModifier[];
  readonly bases: readonly BaseNode[];
  readonly members: readonly (MemberNode | BlockNode)[];
}

export interface ContractNode extends Declared {
  readonly kind: 'contract';
}

export type DefinitionNode = EnumNode | StructNode | InterfaceNode | DelegateNode | ClassNode | ContractNode;

export interface ForwardNode extends Declared {
  readonly kind: 'forward';
  readonly of: DefinitionNode['kind'];
}

export interface AliasNode extends Declared {
  readonly kind: 'alias';
  readonly type: TypeUse;
}

/** `feature_name F = { DisabledByDefault, FALSE };` */
export interface FeatureNode extends Declared {
  readonly kind: 'feature';
  readonly value: Expr;
}

export type DeclarationNode = DefinitionNode | ForwardNode | AliasNode | FeatureNode;

/** One line of a `declare` block: an instance that the header is to define. */
export interface InstanceNode {
  readonly kind: 'instance';
  readonly namespace: string;
  readonly type: TypeUse;
}

export interface NamespaceNode extends Name {
  /** With the names of those around it. */
  readonly fullName: string;
}

/**
 * The place of an item among a file's classic statements. To the classic stages it is an empty line of the header.
 * Namespaces are opened up, so that a `cpp_quote` inside one keeps its place between the types.
 */
export interface Placeholder extends Quote {
  readonly item: DeclarationNode | InstanceNode;
  /** The innermost namespace around it. */
  readonly namespace: NamespaceNode | undefined;
  /** Whether the file has widl's `#pragma winrt ns_prefix`. */
  readonly isPrefixed: boolean;
}

export function isPlaceholder(statement: Statement): statement is Placeholder {
  return 'item' in statement;
}

/** The members at every depth, each with the blocks around it, outermost first. */
export function flatMembers(
  members: readonly (MemberNode | BlockNode)[],
  blocks: readonly BlockNode[] = [],
): { member: MemberNode; blocks: readonly BlockNode[] }[] {
  return members.flatMap((it) =>
    it.kind === 'block' ? flatMembers(it.members, [...blocks, it]) : { member: it, blocks },
  );
}
