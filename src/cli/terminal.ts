// Names from files and logs reach the terminal, which would obey any control sequence in them.
import { format } from 'node:util';

/** Control characters but for tabs and line ends, and those that reverse the direction of text. */
const OBEYED = /[^\P{Cc}\t\n\r]|\r(?!\n|$)|[\u202a-\u202e\u2066-\u2069]/gu;

/** They are written as JSON writes them, so JSON keeps its value. */
export const printable = (text: string): string =>
  text.replace(OBEYED, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** For all that is printed from now on, error messages too. */
export function guardConsole(): void {
  for (const name of ['log', 'error'] as const) {
    const print = console[name];
    console[name] = (...values: unknown[]) => print(printable(format(...values)));
  }
}

/** As one word of a command that the user is to paste into a shell. */
export const shellWord = (text: string): string =>
  /^[\p{L}\p{N}_@+,./:-]+$/u.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
