/** What a name means in a namespace: a declaration of the input or an import, a synthesized interface, or metadata. */
import { declarationMessages } from '../../diagnostics/messages/rules-declarations';
import type { Program } from '../../model/program';
import { stemOf } from '../../source/paths';
import type { Pos } from '../../source/positions';
import type { ParsedFile } from '../../syntax/tree';
import {
  type AliasNode,
  type DeclarationNode,
  type DefinitionNode,
  type FeatureNode,
  isPlaceholder,
} from '../syntax/tree';
import type { References } from './references';
import { COLLECTIONS, type DefinitionKind, namespaceOf } from './types';

/** All that is needed to refer to a type. Unlike its definition, it never depends on another type. */
export interface Head {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly assembly: string | undefined;
  readonly pos: Pos;
}

export interface SourceEntry extends Head {
  /** Several for a partial class, and none where it is only declared or is synthesized. */
  readonly nodes: DefinitionNode[];
  readonly isForward: boolean;
  /** The input or the import whose metadata has it. */
  readonly file: ParsedFile;
}

export class Names {
  /** In the order of the files. */
  readonly entries = new Map<string, SourceEntry>();
  private readonly aliases = new Map<string, AliasNode>();
  /** A feature is known by its own name, in whichever namespace. */
  readonly features = new Map<string, FeatureNode>();

  constructor(
    private readonly program: Program,
    readonly references: References,
  ) {
    for (const file of program.files) {
      // Each file is taken to become metadata of its own name.
      const assembly = file === program.main ? undefined : stemOf(file.path);
      for (const statement of file.statements) {
        if (isPlaceholder(statement) && statement.item.kind !== 'instance')
          this.declare(statement.item, file, assembly);
      }
    }
  }

  private declare(node: DeclarationNode, file: ParsedFile, assembly: string | undefined): void {
    const { fullName: name, pos } = node;
    const known = this.entries.get(name);
    if (node.kind === 'alias') this.aliases.set(name, node);
    else if (node.kind === 'feature') this.features.set(node.name, node);
    else if (node.kind === 'forward') {
      if (!known) this.entries.set(name, { kind: node.of, name, assembly, file, pos, nodes: [], isForward: true });
    } else if (!known || known.isForward) {
      this.entries.delete(name);
      this.entries.set(name, { kind: node.kind, name, assembly, file, pos, nodes: [node], isForward: false });
    } else if (isPartial(node) && isPartial(known.nodes[0])) {
      known.nodes.push(node);
      this.entries.set(name, { ...known, file, assembly: known.assembly && assembly });
    } else if (assembly === undefined) {
      const related = { text: 'the first definition', pos: known.pos };
      this.program.diagnostics.report(declarationMessages.redefinition, pos, { what: `'${name}'`, related });
    }
  }

  /** Defined in source, or else in metadata, or else only declared. */
  find(name: string): Head | undefined {
    const entry = this.entries.get(name);
    return entry && !entry.isForward ? entry : (this.references.find(name) ?? entry);
  }

  /** Tries each namespace from `namespace` outwards. A generic type may also be a collection, without its namespace. */
  resolve(written: string, arity: number, namespace: string): Head | AliasNode | undefined {
    const name = arity === 0 ? written : `${written}\`${arity}`;
    const candidates: string[] = [];
    for (let outer = namespace; outer !== ''; outer = namespaceOf(outer)) candidates.push(`${outer}.${name}`);
    candidates.push(name);
    if (arity > 0) candidates.push(`${COLLECTIONS}.${name}`);
    for (const candidate of candidates) {
      const found = this.entries.has(candidate)
        ? this.find(candidate)
        : (this.aliases.get(candidate) ?? this.references.findNear(candidate));
      if (found) return found;
    }
    for (const candidate of candidates) {
      const found = this.references.find(candidate);
      if (found) return found;
    }
    return undefined;
  }

  /** Those of all types. It opens every reference. */
  all(): string[] {
    return [...new Set([...this.entries.keys(), ...this.references.names()])];
  }
}

function isPartial(node: DefinitionNode | undefined): boolean {
  return node?.kind === 'class' && node.modifiers.includes('partial');
}
