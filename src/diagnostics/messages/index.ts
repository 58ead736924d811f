import type { Message } from '../diagnostic';
import { commandLineMessages } from './command-line';
import { diffMessages } from './diff';
import { editorMessages } from './editor';
import { frontEndMessages } from './front-end';
import { ndrMessages } from './ndr';
import { acfMessages } from './rules-acf';
import { attributeMessages } from './rules-attributes';
import { automationMessages } from './rules-automation';
import { declarationMessages } from './rules-declarations';
import { interfaceMessages } from './rules-interfaces';
import { marshallingMessages } from './rules-marshalling';
import { osfMessages } from './rules-osf';
import { typelibMessages } from './typelib';
import { winRtMessages } from './winrt';

/** The whole catalogue, by family. The manual's page of messages is generated from it. */
export const catalogue: Readonly<Record<string, Readonly<Record<string, Message>>>> = {
  'Command line': commandLineMessages,
  'Files, preprocessor and syntax': frontEndMessages,
  'Proxies and stubs': ndrMessages,
  Declarations: declarationMessages,
  Attributes: attributeMessages,
  Interfaces: interfaceMessages,
  'Automation and libraries': automationMessages,
  Marshalling: marshallingMessages,
  'Application configuration files': acfMessages,
  'Strict DCE (/osf)': osfMessages,
  'Type libraries': typelibMessages,
  'The Windows Runtime': winRtMessages,
  'Comparing versions, and the API': diffMessages,
  'Formatting, and the playground': editorMessages,
};
