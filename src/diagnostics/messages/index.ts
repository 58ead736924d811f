import type { Message } from '../diagnostic';
import { frontEndMessages } from './front-end';

/** The whole catalogue, by family. The manual's page of messages is generated from it. */
export const catalogue: Readonly<Record<string, Readonly<Record<string, Message>>>> = {
  'Files, preprocessor and syntax': frontEndMessages,
};
