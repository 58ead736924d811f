/** The rules of midl.exe that widl lacks, and that files written for it or decompiled from its libraries break. */
import type { Message } from '../diagnostics/diagnostic';
import { attributeMessages } from '../diagnostics/messages/rules-attributes';
import { automationMessages } from '../diagnostics/messages/rules-automation';
import { declarationMessages } from '../diagnostics/messages/rules-declarations';
import { interfaceMessages } from '../diagnostics/messages/rules-interfaces';
import { isVerbatim } from '../model/overrides';
import type { Program } from '../model/program';

/** No back end depends on these: what one cannot describe, it refuses itself. */
export function waivedRules({ options, main }: Program): readonly Message[] {
  const isWaived = options.dialect === 'widl' || main.statements.some((it) => it.kind === 'library' && isVerbatim(it));
  if (!isWaived) return [];
  return [
    automationMessages.badRetval,
    automationMessages.entryWithoutDll,
    automationMessages.getWithoutResult,
    declarationMessages.emptyUnion,
    declarationMessages.interfaceByValue,
    declarationMessages.voidElement,
    declarationMessages.voidField,
    interfaceMessages.duplicateUuid,
    ...(options.dialect === 'widl'
      ? [attributeMessages.widlAttribute, automationMessages.twoLibraries, interfaceMessages.mustReturnHresult]
      : []),
  ];
}
