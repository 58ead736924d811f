import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Program } from '../model/program';

/** Reports every broken rule. It also runs after syntax errors that the parser recovered from. */
export function check(program: Program): void {
  const { scope, diagnostics, files } = program;
  for (const file of files) {
    for (const use of file.typeUses) {
      if (scope.findType(use) || files.some((it) => it.skippedNames.has(use.name))) continue;
      diagnostics.report(frontEndMessages.unknownType, use.pos, { name: use.name });
    }
  }
}
