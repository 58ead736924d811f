import type { Message } from '../diagnostic';
import { commandLineMessages } from './command-line';
import { frontEndMessages } from './front-end';
import { ndrMessages } from './ndr';

/** The whole catalogue, by family. The manual's page of messages is generated from it. */
export const catalogue: Readonly<Record<string, Readonly<Record<string, Message>>>> = {
  'Command line': commandLineMessages,
  'Files, preprocessor and syntax': frontEndMessages,
  'Proxies and stubs': ndrMessages,
};
