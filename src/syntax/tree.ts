/**
 * The tree that the parser makes and every later stage reads. C declarators are already folded into types.
 *
 * A file's tree is immutable and shared by all inputs of a run, so it holds names, never links to other files'
 * declarations: `Scope` resolves them for one program.
 */

import type { Diagnostic, WarningPragma } from '../diagnostics/diagnostic';
import type { BinaryOperator } from '../lexer/literals';
import type { CallingConvention } from '../lexer/modifiers';
import type { Pos, Span } from '../source/positions';
import type { DeferredFile } from './deferred';

export { Qualifier } from '../lexer/modifiers';
export type { BinaryOperator, CallingConvention };

/** The empty list. To V8 a plain `[]` is a list of integers, and code that meets both kinds is slower. */
export const NONE: readonly never[] = ([{}] as never[]).slice(1);

// Expressions

/** An integer or floating-point literal, as written. */
export interface NumberExpr extends Span {
  readonly kind: 'number';
  readonly text: string;
}

/** A string (adjacent ones are joined) or a character. `text` is what stands between the quotes, escapes and all. */
export interface StringExpr extends Span {
  readonly kind: 'string' | 'char';
  readonly text: string;
  readonly wide: boolean;
}

/** A constant, enumerator, parameter or field; also `TRUE`, `FALSE`, `NULL` and words such as `unique`. */
export interface NameExpr extends Span {
  readonly kind: 'name';
  readonly name: string;
}

export interface ParenExpr extends Span {
  readonly kind: 'paren';
  readonly operand: Expr;
}

export type UnaryOperator = '+' | '-' | '~' | '!' | '*' | '&';

export interface UnaryExpr extends Span {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Expr;
}

/** Without a symbol table `(T)-1` and `(T)*p` parse as binary; `Scope.disambiguate` turns them into casts. */
export interface BinaryExpr extends Span {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expr;
  readonly right: Expr;
}

export interface ConditionalExpr extends Span {
  readonly kind: 'conditional';
  readonly condition: Expr;
  readonly whenTrue: Expr;
  readonly whenFalse: Expr;
}

export interface CastExpr extends Span {
  readonly kind: 'cast';
  readonly type: Type;
  readonly operand: Expr;
}

export interface SizeofExpr extends Span {
  readonly kind: 'sizeof' | 'alignof';
  readonly type: Type;
}

export interface MemberExpr extends Span {
  readonly kind: 'member';
  readonly operand: Expr;
  readonly operator: '.' | '->';
  readonly name: string;
}

export interface IndexExpr extends Span {
  readonly kind: 'index';
  readonly operand: Expr;
  readonly index: Expr;
}

/** A braced initializer. */
export interface ListExpr extends Span {
  readonly kind: 'list';
  readonly items: readonly Expr[];
}

/** Attribute argument: the type of `switch_type`, `transmit_as`, `wire_marshal`, `implicit_handle` and the like. */
export interface TypeExpr extends Span {
  readonly kind: 'type';
  readonly type: Type;
}

/** Attribute argument of `uuid`, `async_uuid` and `custom`: well-formed, in lower case, without braces. */
export interface GuidExpr extends Span {
  readonly kind: 'guid';
  readonly text: string;
}

/** Attribute argument that adds and subtracts literals, by its 32 bits. */
export interface SumExpr extends Span {
  readonly kind: 'sum';
  readonly value: number;
  readonly isUnsigned: boolean;
}

/** Attribute argument: the unchecked text of `version`. */
export interface RawExpr extends Span {
  readonly kind: 'raw';
  readonly text: string;
}

/** Attribute argument that is left out, as the first in `size_is(, n)`, or is `*`. */
export interface EmptyExpr extends Span {
  readonly kind: 'empty';
}

export type Expr =
  | NumberExpr
  | StringExpr
  | NameExpr
  | ParenExpr
  | UnaryExpr
  | BinaryExpr
  | ConditionalExpr
  | CastExpr
  | SizeofExpr
  | MemberExpr
  | IndexExpr
  | ListExpr
  | TypeExpr
  | GuidExpr
  | SumExpr
  | RawExpr
  | EmptyExpr;

/** Any name parses; `check/` knows which exist. `implicit_handle(T h)` has a type and a name as its arguments. */
export interface Attribute extends Span {
  readonly name: string;
  readonly args: readonly Expr[];
}

export interface Attributed {
  readonly attrs: readonly Attribute[];
}

/** Where a declaration or a use stands. One object serves a whole block. */
export interface Home {
  /** The path of the parsed file. Text that it `#include`s counts as its own. */
  readonly file: string;
  /** `builtin`: a standard definition, whose pointers default to `unique`. `typelib`: read by `importlib`. */
  readonly origin: 'source' | 'builtin' | 'typelib';
  readonly container: Interface | Dispinterface | Module | undefined;
  readonly library: Library | undefined;
}

/** Where the body of a block stands. */
export function homeWithin(block: Interface | Dispinterface | Module | Library): Home {
  const { file, origin, container, library } = block.home;
  return block.kind === 'library'
    ? { file, origin, container, library: block }
    : { file, origin, container: block, library };
}

// Types

/** `long long` is `__int64`, `long double` is `double`, and `unsigned` alone is `int`. */
export type BaseName =
  | 'void'
  | 'boolean'
  | 'byte'
  | 'char'
  | 'small'
  | 'wchar_t'
  | 'short'
  | 'int'
  | 'long'
  | 'hyper'
  | '__int8'
  | '__int16'
  | '__int32'
  | '__int64'
  | '__int3264'
  | 'float'
  | 'double'
  | 'handle_t'
  | 'error_status_t';

export interface BaseType {
  readonly kind: 'base';
  readonly name: BaseName;
  /** As written. */
  readonly sign: 'signed' | 'unsigned' | undefined;
  readonly qualifiers: number;
}

/** A typedef, interface, dispinterface or coclass, by name. */
export interface NamedType extends Span {
  readonly kind: 'named';
  readonly name: string;
  /** `Lib` in `Lib.Type`. */
  readonly library: string | undefined;
  readonly qualifiers: number;
  readonly home: Home;
}

/** A use of a declaration's name that no source has. */
export function namedType({ name, home, pos }: Pick<NamedType, 'name' | 'home' | 'pos'>, library?: string): NamedType {
  return { kind: 'named', name, library, qualifiers: 0, home, pos, end: undefined };
}

/** What the pointers and arrays of one declarator lead to. */
export function innermost(type: Type): Type {
  let at = type;
  while (at.kind === 'pointer' || at.kind === 'array') at = at.kind === 'pointer' ? at.target : at.element;
  return at;
}

/** `struct S`, `union U` or `enum E`, with `definition` where the body stands right here. */
export interface TagType {
  readonly kind: 'tag';
  readonly keyword: 'struct' | 'union' | 'enum';
  readonly name: string;
  readonly definition: TagDefinition | undefined;
  readonly qualifiers: number;
  readonly home: Home;
  readonly pos: Pos;
}

export interface PointerType {
  readonly kind: 'pointer';
  readonly target: Type;
  readonly qualifiers: number;
  /** Decides whose `pointer_default` applies. */
  readonly home: Home;
}

/** `size` is missing in `[]` and `[*]`. `[a..b]` has `lower` a and `size` b + 1. */
export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
  readonly size: Expr | undefined;
  readonly lower: Expr | undefined;
  readonly pos: Pos;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly returns: Type;
  /** Empty for `(void)`. */
  readonly params: readonly Param[];
  readonly variadic: boolean;
  readonly convention: CallingConvention | undefined;
}

/** `SAFEARRAY(element)`, which C sees as `SAFEARRAY *`. */
export interface SafeArrayType {
  readonly kind: 'safearray';
  readonly element: Type;
  readonly home: Home;
  readonly pos: Pos;
}

export interface PipeType {
  readonly kind: 'pipe';
  readonly element: Type;
  readonly pos: Pos;
}

export type Type = BaseType | NamedType | TagType | PointerType | ArrayType | FunctionType | SafeArrayType | PipeType;

// Members. Their `pos`, like a declaration's, is that of the name.

export interface Param extends Attributed {
  readonly kind: 'param';
  /** Empty if it has none. */
  readonly name: string;
  readonly type: Type;
  readonly pos: Pos;
}

/** A field, a union arm or a dispinterface's property. */
export interface Field extends Attributed {
  readonly kind: 'field';
  /** Empty for a nameless struct, union or bit-field, and for an empty arm, whose type is `void`. */
  readonly name: string;
  /** In `struct {...} a, *b;` both fields lead to the same `TagType` object. */
  readonly type: Type;
  readonly bits: Expr | undefined;
  readonly minimumAlign?: Expr | undefined;
  readonly pos: Pos;
}

export interface Enumerator extends Attributed {
  readonly kind: 'enumerator';
  readonly name: string;
  readonly value: Expr | undefined;
  readonly parent: EnumDefinition;
  readonly home: Home;
  readonly pos: Pos;
}

// Declarations

interface Declared extends Attributed {
  readonly name: string;
  readonly home: Home;
  readonly pos: Pos;
}

/** `attrs` are those of the statement that holds the body: `typedef [v1_enum] enum {...} E` marks the enum too. */
interface Tagged extends Declared {
  /** No tag was written, and `name` is the one that midl.exe invents (`__MIDL_IFoo_0001`). */
  readonly anonymous: boolean;
  /** The first plain declarator of the typedef that holds the body. */
  readonly typedefName: string | undefined;
  /** The record among whose fields the body stands. */
  readonly outer?: StructDefinition | UnionDefinition | undefined;
  /** What `__declspec(align(n))` demands, whatever the packing. */
  readonly minimumAlign?: Expr | undefined;
}

export interface StructDefinition extends Tagged {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
  /** The `#pragma pack` in force, or 0 for that of `/Zp`. */
  readonly pack: number;
}

export interface UnionDefinition extends Tagged {
  readonly kind: 'union';
  /** In both kinds of union, an arm's labels are its `case(...)` and `default` attributes. */
  readonly fields: readonly Field[];
  readonly pack: number;
  /** Set for `union switch (long d) u {...}`, which C sees as a struct of `d` and the union `u`. */
  readonly encapsulated: Encapsulation | undefined;
}

export interface Encapsulation {
  readonly discriminant: Field;
  readonly unionName: string;
  /** Of that name, or of the brace where it is left out. */
  readonly pos: Pos;
  /** The tag that midl.exe invents for the inner union. */
  readonly unionTag: string;
}

export interface EnumDefinition extends Tagged {
  readonly kind: 'enum';
  readonly members: readonly Enumerator[];
}

export type TagDefinition = StructDefinition | UnionDefinition | EnumDefinition;

/** One declarator of a typedef. `attrs` are the statement's, from before and after the keyword. */
export interface Typedef extends Declared {
  readonly kind: 'typedef';
  readonly type: Type;
}

/** Data: a constant if it has a `value`, as in `const long N = 1`; otherwise `extern` or `static`. */
export interface Variable extends Declared {
  readonly kind: 'variable';
  readonly type: Type;
  readonly value: Expr | undefined;
  readonly storage: 'extern' | 'static' | undefined;
}

/** A method, an RPC procedure, a module's entry point or a free function. `name` has no `get_` or `put_`. */
export interface Method extends Declared {
  readonly kind: 'method';
  readonly type: FunctionType;
  /** Any `__declspec(...)`, as written, for the header. */
  readonly declspec?: string | undefined;
}

export interface Interface extends Declared {
  readonly kind: 'interface';
  readonly base: NamedType | undefined;
  readonly body: readonly Statement[];
  /** The methods of `body`. */
  readonly methods: readonly Method[];
}

export interface Dispinterface extends Declared {
  readonly kind: 'dispinterface';
  readonly properties: readonly Field[];
  readonly methods: readonly Method[];
  /** Set for the form `dispinterface D { interface I; }`. */
  readonly wraps: NamedType | undefined;
}

export interface CoclassMember extends Attributed {
  readonly kind: 'coclassMember';
  readonly keyword: 'interface' | 'dispinterface';
  readonly type: NamedType;
  readonly pos: Pos;
}

export interface Coclass extends Declared {
  readonly kind: 'coclass';
  readonly members: readonly CoclassMember[];
}

export interface Module extends Declared {
  readonly kind: 'module';
  readonly body: readonly Statement[];
  readonly methods: readonly Method[];
}

export interface Library extends Declared {
  readonly kind: 'library';
  readonly body: readonly Statement[];
}

/** `interface I;`. A name resolves to one of these only where the program has no definition. */
export interface Forward extends Declared {
  readonly kind: 'forward';
  readonly keyword: 'interface' | 'dispinterface' | 'coclass';
}

/** What a `NamedType` can name. */
export type TypeDeclaration = Typedef | Interface | Dispinterface | Coclass | Forward;

/** Everything in the space of ordinary names. Tags have a space of their own, and methods belong to their block. */
export type Declaration = TypeDeclaration | Variable | Enumerator | Module;

// Statements

export interface TypedefStatement extends Attributed {
  readonly kind: 'typedefs';
  /** What the declarators share: the `struct S {...}` of `typedef struct S {...} S, *PS`. */
  readonly specifier: Type;
  readonly declarators: readonly Typedef[];
  readonly pos: Pos;
}

/** `struct S {...};`, `enum E {...};` or `struct S;`. */
export interface TagStatement extends Attributed {
  readonly kind: 'tagStatement';
  readonly type: TagType;
  readonly pos: Pos;
}

/** `import "a", "b";` makes two. `include` stands only in an ACF. */
export interface Import {
  readonly kind: 'import' | 'importlib' | 'include';
  readonly path: string;
  readonly pos: Pos;
}

/** A line for the header: `cpp_quote` with its escapes undone, or a `#pragma` that passes through. */
export interface Quote {
  readonly kind: 'quote';
  readonly source: 'cpp_quote' | 'pragma';
  readonly text: string;
  readonly pos: Pos;
}

/** `declare_guid(name, uuid)`. */
export interface GuidStatement {
  readonly kind: 'declareGuid';
  readonly name: string;
  readonly guid: string;
  readonly pos: Pos;
}

export type Statement =
  | TypedefStatement
  | TagStatement
  | Variable
  | Method
  | Interface
  | Dispinterface
  | Coclass
  | Module
  | Library
  | Forward
  | Import
  | Quote
  | GuidStatement;

export type Outlined = Declaration | TagDefinition | Import | Library;

export interface ParsedFile {
  readonly path: string;
  readonly statements: readonly Statement[];
  /** Every name and tag that the file declares at any depth, with its imports and libraries, in source order. */
  readonly outline: readonly Outlined[];
  /** Set for an import whose statements are parsed on demand. Reading `statements` or `outline` parses them all. */
  readonly deferred?: DeferredFile | undefined;
  /** The first use of each type name, unless it is deferred. */
  readonly typeUses: readonly NamedType[];
  /** The words in text that a syntax error made the parser skip. Any of them may have been declared there. */
  readonly skippedNames: ReadonlySet<string>;
  /** False if an error hid part of the text, as a missing `#include` does. The rest is there. */
  readonly complete: boolean;
  readonly warningPragmas: readonly WarningPragma[];
  /** The file itself and what it `#include`s. */
  readonly filesRead: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

// Application configuration files

export interface AcfEntry extends Attributed {
  readonly name: string;
  readonly pos: Pos;
}

export interface AcfMethod extends AcfEntry {
  readonly params: readonly AcfEntry[];
}

export interface AcfInterface extends AcfEntry {
  readonly typedefs: readonly AcfEntry[];
  readonly methods: readonly AcfMethod[];
}

export interface ParsedAcf {
  readonly path: string;
  readonly interfaces: readonly AcfInterface[];
  /** Those outside any interface. */
  readonly typedefs: readonly AcfEntry[];
  /** `include` statements and quotes, for the header. */
  readonly prologue: readonly (Import | Quote)[];
  readonly warningPragmas: readonly WarningPragma[];
  readonly filesRead: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}
