/** The way in to the rules. Only the main file's declarations are judged, with what its remote calls reach. */

import { On } from '../model/attribute-table';
import { isObject } from '../model/interfaces';
import type { Program } from '../model/program';
import type { Statement } from '../syntax/tree';
import { checkAcfFile, checkAcfInterface, checkAcfTypedef } from './acf';
import { checkAttributes } from './attributes';
import { Checker, GiveUp } from './checker';
import { checkVariable } from './constants';
import { checkDeclarator, checkDefinition, checkTypedefs } from './declarations';
import { checkInterface, checkMethod, checkUuids } from './interfaces';
import { checkCoclass, checkDispinterface, checkLibrary, checkLibraryBounds, checkModule } from './libraries';
import { checkNames } from './names';
import { checkOsf } from './osf';

/** Reports every broken rule. It also runs after syntax errors that the parser recovered from. False if it met a limit. */
export function check(program: Program): boolean {
  try {
    program.diagnostics.attempt(() => checkProgram(new Checker(program)));
    return true;
  } catch (thrown) {
    if (!(thrown instanceof GiveUp)) throw thrown;
    return false;
  }
}

function checkProgram(c: Checker): void {
  const { program } = c;
  checkNames(c);
  if (program.acfFile) checkAcfFile(c, program.acfFile);
  checkStatements(c, program.statements);
  checkLibraryBounds(c);
  if (c.beyondHeader) checkUuids(c);
  if (program.options.osf) checkOsf(c);
}

function checkStatements(c: Checker, statements: readonly Statement[]): void {
  for (let i = 0; i < statements.length; i++) {
    const statement = statements[i];
    const { kind } = statement;
    // An interface checks its own methods.
    if (kind === 'quote' || (kind === 'method' && statement.home.container?.kind === 'interface')) continue;
    try {
      checkStatement(c, statement);
    } catch (thrown) {
      c.recover(thrown);
    }
  }
}

function checkStatement(c: Checker, statement: Statement): void {
  const isConfigured = c.marshalling && (c.program.acfFile !== undefined || c.program.options.appConfig);
  switch (statement.kind) {
    case 'typedefs':
      checkTypedefs(c, statement);
      if (isConfigured) for (const typedef of statement.declarators) checkAcfTypedef(c, typedef);
      break;
    case 'tagStatement':
      checkAttributes(c, statement.attrs, On.Type, statement.type.home);
      checkDefinition(c, statement.type);
      break;
    case 'variable':
      checkAttributes(c, statement.attrs, On.Constant, statement.home);
      checkDeclarator(c, statement, statement.type, statement.home);
      checkVariable(c, statement);
      break;
    case 'method':
      checkMethod(c, statement, checkAttributes(c, statement.attrs, On.Method, statement.home));
      break;
    case 'interface':
      checkInterface(c, statement);
      if (c.marshalling && !isObject(statement)) checkAcfInterface(c, statement);
      break;
    case 'dispinterface':
      checkDispinterface(c, statement);
      break;
    case 'coclass':
      checkCoclass(c, statement);
      break;
    case 'module':
      checkModule(c, statement);
      break;
    case 'library':
      checkLibrary(c, statement);
      break;
  }
}
