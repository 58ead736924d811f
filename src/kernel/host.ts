/** What the kernel asks of the JavaScript around it. Any of these may throw, which abandons the file. */
import { List } from './list';

export declare function problem(what: i32, pos: i32, first: i32, second: i32, third: i32): void;
/** Runs a directive other than those of macros and conditions. `operands` has the rest of its line. */
export declare function directive(name: i32, operands: List, pos: i32): void;
export declare function condition(expression: List, pos: i32): boolean;
/** Puts the text of `__LINE__` or the like into the room for text, and gives its length. */
export declare function compute(macro: i32, pos: i32): i32;
/** Whether these UTF-8 bytes are all letters, marks and digits. */
export declare function isName(start: usize, length: i32): boolean;
