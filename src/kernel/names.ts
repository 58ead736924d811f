/** Where the imports that were skimmed declare each name. */
import { Entry, Space } from '../lexer/protocol';
import { field, findBytes, Of, setField, text, wordEnd } from './atoms';
import { List } from './list';

/** The first entry is none, so that 0 ends a chain. */
const entries = new List(1 << 15);
entries.length = Entry.Size;

export function nameEntries(): List {
  return entries;
}

/** The latest. */
export function firstEntry(atom: i32): i32 {
  return field(atom, Of.Entry);
}

export function entryField(entry: i32, which: Entry): i32 {
  return entries.get(entry + which);
}

export function addEntry(atom: i32, stretch: i32, unit: i32, space: Space): void {
  const entry = entries.length;
  entries.pushPair(firstEntry(atom), stretch);
  entries.pushPair(unit, space);
  setField(atom, Of.Entry, entry);
}

const declared = new List();

/** Which of the words between the blanks of `text` have an entry, as pairs of a word's number and its latest entry. */
export function wordsWithEntries(length: i32): List {
  declared.length = 0;
  text.length = length;
  for (let start = 0, end = 0, i = 0; end < length; start = end + 1, i++) {
    end = wordEnd(start);
    const entry = firstEntry(findBytes(text.items + start, text.items + end));
    if (entry !== 0) declared.pushPair(i, entry);
  }
  return declared;
}
