/** What the classic compiler is given, to read the Windows Runtime. */

import { fail } from '../diagnostics/diagnostic';
import { winRtMessages } from '../diagnostics/messages/winrt';
import { emitActivation } from '../emit/registration';
import type { BackEnds, Extension } from '../extension';
import type { Program } from '../model/program';
import { outputPath } from '../outputs';
import type { Session } from '../session';
import { stemOf } from '../source/paths';
import { writeMetadata } from '../winmd/write';
import { checkModel } from './check';
import { Model } from './model/model';
import { openReferences, Reference, References } from './model/references';
import { standInFor } from './model/stand-ins';
import { hasMethods } from './model/types';
import { emitAbiHeader, emitAbiIids } from './outputs/header/header';
import { emitRuntimeJson } from './outputs/json';
import { buildMetadata } from './outputs/metadata';
import { parseRuntimeStatement } from './syntax/parse';
import { isPlaceholder } from './syntax/tree';

/** The built-in foundation's key among the built-in libraries. */
export const FOUNDATION_FILE = 'windows.foundation.winmd';

/** What the inputs of a session share. */
const opened = new WeakMap<Session, { files: Reference[]; foundation: Reference | undefined }>();

/** Fails where a file that the switches name cannot be had. */
export function referencesOf(session: Session, filesRead = new Set<string>()): References {
  let shared = opened.get(session);
  if (!shared) {
    const { libraries } = session.builtins.builtins;
    const unpack = (): Uint8Array => new Uint8Array(Int32Array.from(JSON.parse(libraries[FOUNDATION_FILE])).buffer);
    // The foundation itself is compiled without one.
    const foundation = FOUNDATION_FILE in libraries ? new Reference(FOUNDATION_FILE, unpack) : undefined;
    shared = { files: openReferences(session.finder, session.options), foundation };
    opened.set(session, shared);
  }
  return new References(shared.files, shared.foundation, filesRead);
}

/** The checked model of a loaded program. Nothing where its input has no part of the Windows Runtime. */
export function modelOf(session: Session, program: Program): Model | undefined {
  const { options, main, diagnostics, filesRead } = program;
  if (!options.winrt && !main.statements.some(isPlaceholder)) return undefined;
  const model = diagnostics.attempt(() => new Model(program, referencesOf(session, filesRead)));
  if (model) diagnostics.attempt(() => checkModel(model));
  return model;
}

function backEndsOf(model: Model): BackEnds {
  const { options, stem } = model.program;
  const winmd = (): Uint8Array =>
    writeMetadata(buildMetadata(model, stemOf(outputPath(options, stem, 'winmd') ?? stem)));
  if (model.placeholders.length === 0) return options.outputNames.winmd === undefined ? {} : { winmd };
  // Only a proxy that is asked for by name is missed: most components have none.
  const remoted = model.definitions.find(hasMethods);
  const isProxyWanted = options.outputNames.proxy !== undefined || !options.emit.has('header');
  const hint = 'pass /proxy nul; Windows marshals by the metadata where a package registers it';
  const proxy =
    remoted && isProxyWanted && (() => fail(winRtMessages.noProxies, remoted.pos, { name: remoted.name, hint }));
  return {
    winmd,
    header: () => emitAbiHeader(model),
    iid: () => emitAbiIids(model),
    json: () => emitRuntimeJson(model),
    registration: () =>
      emitActivation(
        model.program,
        model.definitions.filter((it) => it.kind === 'class' && it.factories.length > 0).map((it) => it.name),
      ),
    ...(proxy && { proxy }),
  };
}

export const winRt: Extension<Session> = {
  parseStatement: parseRuntimeStatement,
  standIn: (session, path) => standInFor(path, referencesOf(session)),
  analyze(session, program) {
    const model = modelOf(session, program);
    return model && backEndsOf(model);
  },
};
