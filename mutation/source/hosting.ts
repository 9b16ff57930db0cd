import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { mistakesIn, throwIfAny, UserError, type UserErrorDetails } from '../../core/errors.js';
import type { Secrets } from '../../core/redaction/secrets.js';

export const HOSTING_VARIABLE = 'INDENTURE_HOSTING';

/** What `indenture mutate --source` tells Stryker's processes, for which Stryker's own options have no place. */
export interface Hosting {
  /** Where the command was given. Suites and fixtures are read from the user's own files. */
  workingFolder: string;
  /** The folder that was copied, and its copy. */
  root: string;
  copy: string;
  /** The copy of the config's folder, where the app runs. */
  appFolder: string;
  build: string | undefined;
  /** Takes the way back: Stryker passes on nothing of an error but its text. */
  notesFile: string;
}

interface Note {
  secrets: string[];
  mistakes: (UserErrorDetails & { message: string })[];
}

/** Unset where Stryker was started by itself. */
export function currentHosting(): Hosting | undefined {
  const text = process.env[HOSTING_VARIABLE];
  return text === undefined ? undefined : (JSON.parse(text) as Hosting);
}

export function leaveNote({ notesFile }: Hosting, secrets: Iterable<string>, error?: UserError): void {
  const mistakes = (error ? mistakesIn(error) : []).map(({ message, position, fix, output }) => ({
    message,
    position,
    fix,
    output,
  }));
  const note: Note = { secrets: [...secrets], mistakes };
  appendFileSync(notesFile, `${JSON.stringify(note)}\n`);
}

/** Learns the secrets that the workers met, and throws what the first to give up had to say. */
export function heedNotes({ notesFile, root, copy }: Hosting, secrets: Secrets): void {
  const lines = existsSync(notesFile) ? readFileSync(notesFile, 'utf8').split('\n').slice(0, -1) : [];
  const withOriginalPaths = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replaceAll(copy, () => root) : value;
  const notes = lines.map((line) => JSON.parse(line, withOriginalPaths) as Note);
  for (const note of notes) note.secrets.forEach(secrets.add);
  const { mistakes = [] } = notes.find((note) => note.mistakes.length > 0) ?? {};
  throwIfAny(mistakes.map(({ message, ...details }) => new UserError(message, details)));
}
