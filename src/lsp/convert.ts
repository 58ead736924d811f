/** The service's answers in the protocol's terms. */
import {
  type CompletionItem,
  CompletionItemKind,
  type Diagnostic,
  DiagnosticSeverity,
  type DocumentSymbol,
  type Location,
  SymbolKind,
} from 'vscode-languageserver/node';
import type { Completion } from '../service/completion';
import type { Description } from '../service/describe';
import type { OutlineItem } from '../service/outline';
import type { Problem } from '../service/problems';
import type { Location as ServiceLocation } from '../service/text';

export type Locate = (location: ServiceLocation) => Location;

const KINDS: Readonly<Record<Completion['kind'], readonly [SymbolKind, CompletionItemKind]>> = {
  interface: [SymbolKind.Interface, CompletionItemKind.Interface],
  dispinterface: [SymbolKind.Interface, CompletionItemKind.Interface],
  coclass: [SymbolKind.Class, CompletionItemKind.Class],
  class: [SymbolKind.Class, CompletionItemKind.Class],
  module: [SymbolKind.Module, CompletionItemKind.Module],
  library: [SymbolKind.Namespace, CompletionItemKind.Module],
  namespace: [SymbolKind.Namespace, CompletionItemKind.Module],
  contract: [SymbolKind.Package, CompletionItemKind.Module],
  typedef: [SymbolKind.TypeParameter, CompletionItemKind.TypeParameter],
  struct: [SymbolKind.Struct, CompletionItemKind.Struct],
  union: [SymbolKind.Struct, CompletionItemKind.Struct],
  enum: [SymbolKind.Enum, CompletionItemKind.Enum],
  enumerator: [SymbolKind.EnumMember, CompletionItemKind.EnumMember],
  variable: [SymbolKind.Constant, CompletionItemKind.Constant],
  macro: [SymbolKind.Constant, CompletionItemKind.Constant],
  method: [SymbolKind.Method, CompletionItemKind.Method],
  constructor: [SymbolKind.Constructor, CompletionItemKind.Constructor] as const,
  delegate: [SymbolKind.Function, CompletionItemKind.Function],
  event: [SymbolKind.Event, CompletionItemKind.Event],
  property: [SymbolKind.Property, CompletionItemKind.Property],
  attribute: [SymbolKind.Class, CompletionItemKind.Property],
  field: [SymbolKind.Field, CompletionItemKind.Field],
  param: [SymbolKind.Variable, CompletionItemKind.Variable],
  keyword: [SymbolKind.Key, CompletionItemKind.Keyword],
  file: [SymbolKind.File, CompletionItemKind.File],
  folder: [SymbolKind.File, CompletionItemKind.Folder],
};

export function symbolKind(kind: Completion['kind']): SymbolKind {
  return KINDS[kind][0];
}

export function toDiagnostic({ range, severity, code, message, hint, related }: Problem, locate: Locate): Diagnostic {
  return {
    range,
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: `MIDL${code}`,
    source: 'midlc',
    message: hint ? `${message}\nhint: ${hint}` : message,
    relatedInformation: related.map((it) => ({ location: locate(it), message: it.message })),
  };
}

export function toCompletionItem({ label, kind, note, range }: Completion): CompletionItem {
  return { label, kind: KINDS[kind][1], documentation: note, textEdit: range && { range, newText: label } };
}

export function toDocumentSymbol({ children, kind, ...rest }: OutlineItem): DocumentSymbol {
  return { ...rest, kind: symbolKind(kind), children: children.map(toDocumentSymbol) };
}

/** A comment is the user's text, so nothing in it may become a link, an image or HTML. */
export function toMarkdown({ code, facts, layout, comment }: Description): string {
  const fenced = (text: string, language: string): string => {
    const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((it) => it.length)) + 1);
    return `${fence}${language}\n${text}\n${fence}`;
  };
  const plain = (text: string): string => text.replace(/[\\`*_[\]<>#|~&]/g, '\\$&').replace(/\r\n?|\n/g, '  \n');
  return [fenced(code, 'midl'), plain(facts.join(', ')), comment && plain(comment), layout && fenced(layout, 'text')]
    .filter(Boolean)
    .join('\n\n');
}

export function toPlainText({ code, facts, layout, comment }: Description): string {
  return [code, facts.join(', '), comment, layout].filter(Boolean).join('\n\n');
}
