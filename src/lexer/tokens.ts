/**
 * A token is an integer: the atom of its text, shifted over three flags. A token list holds token and position in turn.
 * The kernel compiles this file too.
 */

export const enum Flag {
  Space = 1,
  LineStart = 2,
  /** Met inside its own expansion, and so never to be expanded. */
  Painted = 4,
}

export const FLAG_BITS = 3;

/** The atoms that every run has, in the order of `PUNCTUATORS` and `WORDS`. */
export const enum Tok {
  End,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  Comma,
  Semicolon,
  Question,
  Tilde,
  Colon,
  Dot,
  Star,
  Slash,
  Percent,
  Plus,
  Minus,
  Ampersand,
  Caret,
  Bar,
  Not,
  Assign,
  Less,
  Greater,
  Hash,
  ShiftLeft,
  ShiftRight,
  LessEqual,
  GreaterEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Arrow,
  Paste,
  Charize,
  Increment,
  Decrement,
  Range,
  Ellipsis,
  // Reserved words.
  Void,
  Char,
  Short,
  Int,
  Long,
  Float,
  Double,
  Signed,
  Unsigned,
  Int8,
  Int16,
  Int32,
  Int64,
  Int3264,
  Const,
  Volatile,
  Struct,
  Union,
  Enum,
  Typedef,
  Extern,
  Static,
  Sizeof,
  Case,
  Switch,
  // Words that also serve as names.
  Boolean,
  Byte,
  Small,
  Hyper,
  WcharT,
  HandleT,
  ErrorStatusT,
  SafeArray,
  Pipe,
  Interface,
  Dispinterface,
  Coclass,
  Module,
  Library,
  Import,
  ImportLib,
  Include,
  CppQuote,
  MidlPragma,
  DeclareGuid,
  Properties,
  Methods,
  Default,
  Alignof,
  Defined,
  VaArgs,
  // Directives, and other words that the kernel knows.
  Define,
  Undef,
  If,
  Ifdef,
  Ifndef,
  Elif,
  Elifdef,
  Elifndef,
  Else,
  Endif,
  Align,
  AsyncUuid,
  Async,
}

export const PUNCTUATORS =
  '( ) [ ] { } , ; ? ~ : . * / % + - & ^ | ! = < > # << >> <= >= == != && || -> ## #@ ++ -- .. ...';

export const WORDS = [
  'void char short int long float double signed unsigned __int8 __int16 __int32 __int64 __int3264 const volatile',
  'struct union enum typedef extern static sizeof case switch',
  'boolean byte small hyper wchar_t handle_t error_status_t SAFEARRAY pipe interface dispinterface coclass module',
  'library import importlib include cpp_quote midl_pragma declare_guid properties methods default __alignof',
  'defined __VA_ARGS__ define undef if ifdef ifndef elif elifdef elifndef else endif align async_uuid Async',
];

export const enum Kind {
  Punctuator,
  Word,
  Number,
  String,
  Character,
  /** A stray byte, or a literal or comment without its end: harmless in text that `#if` skips. */
  Invalid,
}

/** How tightly a binary operator binds, from 1 for `||` up; 0 for any other token. */
export function precedence(atom: number): number {
  switch (atom) {
    case Tok.Star:
    case Tok.Slash:
    case Tok.Percent:
      return 10;
    case Tok.Plus:
    case Tok.Minus:
      return 9;
    case Tok.ShiftLeft:
    case Tok.ShiftRight:
      return 8;
    case Tok.Less:
    case Tok.Greater:
    case Tok.LessEqual:
    case Tok.GreaterEqual:
      return 7;
    case Tok.Equal:
    case Tok.NotEqual:
      return 6;
    case Tok.Ampersand:
      return 5;
    case Tok.Caret:
      return 4;
    case Tok.Bar:
      return 3;
    case Tok.And:
      return 2;
    case Tok.Or:
      return 1;
    default:
      return 0;
  }
}
