/** What is known of one input at one moment. It is made anew after any change. */
import { builtins } from '#builtins';
import { compileFile } from '../compile';
import { attempted } from '../diagnostics/diagnostic';
import { type Report, toReports } from '../diagnostics/reports';
import type { FoundFile } from '../file-finder';
import type { Host } from '../host';
import { Loader } from '../load';
import type { Program } from '../model/program';
import type { Options } from '../options';
import { Session } from '../session';
import { toUtf8 } from '../source/decode';
import { collapse } from '../source/paths';
import { NO_POS, type Pos } from '../source/positions';
import { SourceFile } from '../source/source-map';
import { modelOf, winRt } from '../winrt/extension';
import { RuntimeSymbols } from '../winrt/symbols';
import { byteLength, type Location, Text } from './text';

/** A byte of a file. */
export interface Spot {
  readonly text: Text;
  readonly offset: number;
}

export class Analysis {
  readonly session: Session;
  private readonly texts = new Map<string, Text>();
  private loaded: { readonly program: Program | undefined } | undefined;
  private modelled: { readonly symbols: RuntimeSymbols | undefined } | undefined;

  constructor(
    host: Host,
    options: Options,
    readonly path: string,
    /** One that has read the same imports. */
    session?: Session,
  ) {
    this.session = session ?? new Session(host, { ...options, syntaxOnly: true }, builtins, winRt);
    this.session.sources.obeysLineMarks = false;
  }

  /** With `isThorough`, all that the command would say. The back ends take longer than all the rest. */
  reports(isThorough: boolean): readonly Report[] {
    return compileFile(this.session, this.path, isThorough).reports;
  }

  /** For an ACF without its IDL, only the syntax can be checked. */
  acfReports(): readonly Report[] {
    const { session } = this;
    const found = this.find(this.path);
    const { diagnostics = [], warningPragmas = [] } = found ? session.parseAcf(found, session.codePageOf(found)) : {};
    return toReports(diagnostics, {
      options: session.options,
      sources: session.sources,
      importedAt: new Map(),
      warningPragmas,
    });
  }

  /** Its sound parts. Nothing only if the input cannot be read. */
  get program(): Program | undefined {
    this.loaded ??= { program: new Loader(this.session).load(this.path) };
    return this.loaded.program;
  }

  /** Nothing in a classic file. */
  get runtime(): RuntimeSymbols | undefined {
    if (!this.modelled) {
      const model = this.program && modelOf(this.session, this.program);
      this.modelled = { symbols: model && new RuntimeSymbols(model) };
    }
    return this.modelled.symbols;
  }

  find(path: string): FoundFile | undefined {
    return attempted(() => this.session.finder.find(path, [''], NO_POS));
  }

  textOf(path: string): Text | undefined {
    const known = this.texts.get(path);
    if (known) return known;
    const read = this.session.sources.fileNamed(path);
    const found = read ? undefined : this.find(path);
    const file = read ?? (found && new SourceFile(found.path, toUtf8(found.bytes, this.session.codePageOf(found))));
    return file && this.textIn(file);
  }

  private textIn(file: SourceFile): Text {
    const text = this.texts.get(file.path) ?? new Text(file);
    this.texts.set(file.path, text);
    return text;
  }

  /** Where a person wrote the token: for one from a macro's body, in that body. */
  spotOf(pos: Pos): Spot | undefined {
    const { sources } = this.session;
    const at = pos < 0 ? sources.expansions.stepOf(pos).pos : pos;
    const reading = sources.readingAt(at);
    return reading && { text: this.textIn(reading.file), offset: sources.textPos(at) - reading.base };
  }

  /** Where `name` stands for a node: at its end, its start, or after a keyword or an accessor's prefix. */
  nameOf(name: string, pos: Pos, end?: Pos): Spot | undefined {
    for (const at of end === undefined ? [pos] : [end, pos]) {
      const spot = this.spotOf(at);
      if (!spot) continue;
      const { text, offset } = spot;
      const ahead = text.chars.slice(offset, offset + 200);
      for (const skipped of ['', /^(?:(?:struct|union|enum)\s+|(?:get|put|putref)_)?/.exec(ahead)?.[0] ?? '']) {
        const start = offset + skipped.length;
        const stop = start + byteLength(name);
        if (text.slice(start, stop) === name && !/[\w$\x80-\xff]/.test(text.chars[stop] ?? ''))
          return { text, offset: start };
      }
    }
    return undefined;
  }
}

export function locationOf({ text, offset }: Spot, name: string): Location {
  return { path: collapse(text.file.path), range: text.rangeOf(offset, offset + byteLength(name)) };
}
