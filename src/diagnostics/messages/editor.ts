import { error } from '../diagnostic';

/** `midlc format` and `midlc playground`. */
export const editorMessages = {
  unsafe: error(7800, 'the file is left as it is: {reason}'),
  notFormatted: error(7801, 'the file is not formatted'),
  cannotServe: error(7802, 'cannot serve on port {port}: {reason}'),
};
