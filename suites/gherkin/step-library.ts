import { UserError } from '../../core/errors.js';
import type { Project } from '../project.js';
import type { Action, Definition, WrittenStep } from './definition.js';
import { loadOwnSteps } from './own-steps.js';
import { nearestPhrase, Phrase, type Argument } from './phrase.js';
import { DOCUMENT_STEPS } from './steps/json-documents.js';
import { NODE_STEPS } from './steps/json-nodes.js';
import { REQUEST_STEPS } from './steps/requests.js';
import { RESPONSE_STEPS } from './steps/responses.js';
import { SCHEMA_STEPS } from './steps/schemas.js';

interface Entry {
  phrase: Phrase;
  definition: Definition;
}

export interface CompiledStep {
  action: Action;
  /** The phrase that it was recognised by. */
  phrase: string;
  arguments: Argument[];
  isOwn: boolean;
}

const entriesOf = (definitions: Definition[]): Entry[] =>
  definitions.flatMap((definition) =>
    definition.phrases.map((phrase) => ({ phrase: new Phrase(phrase), definition })),
  );

const BUILT_IN = entriesOf([
  ...REQUEST_STEPS,
  ...RESPONSE_STEPS,
  ...NODE_STEPS,
  ...DOCUMENT_STEPS,
  ...SCHEMA_STEPS,
]);

export const BUILT_IN_PHRASES = BUILT_IN.map(({ phrase }) => phrase.text);

const libraries = new WeakMap<Project, Promise<StepLibrary>>();

/** The steps that a project's features can use. Its own come before the built-in ones. */
export class StepLibrary {
  #own: Entry[] = [];

  static of(project: Project): Promise<StepLibrary> {
    const library = libraries.get(project) ?? new StepLibrary().#load(project);
    libraries.set(project, library);
    return library;
  }

  /** Throws a `UserError` or a `DocStringMistake`. */
  async compile(written: Omit<WrittenStep, 'arguments'>): Promise<CompiledStep> {
    const fitting = (entries: Entry[]): (Entry & { found: Argument[] })[] =>
      entries.flatMap((entry) => {
        const found = entry.phrase.match(written.text);
        return found ? [{ ...entry, found }] : [];
      });
    const own = fitting(this.#own);
    if (own[1])
      throw new UserError(
        `this step fits several of your own: ${own.map(({ phrase }) => phrase.text).join('; ')}`,
      );
    const match = own[0] ?? fitting(BUILT_IN)[0];
    if (!match) throw this.#unknown(written.text);

    const { phrase, definition, found } = match;
    const attached = written.table ? 'a table' : written.docString === undefined ? undefined : 'a doc string';
    if (definition.takes !== 'anything' && definition.takes !== attached) {
      throw new UserError(
        definition.takes
          ? `this step needs ${definition.takes}`
          : `this step does not take ${attached ?? ''}`,
      );
    }
    const action = await definition.compile(
      { ...written, arguments: found },
      ...found.map(({ text }) => text),
    );
    return { action, phrase: phrase.text, arguments: found, isOwn: own.length > 0 };
  }

  async #load({ config }: Project): Promise<this> {
    this.#own = entriesOf(await loadOwnSteps(config, async (step) => (await this.compile(step)).action));
    return this;
  }

  #unknown(text: string): UserError {
    const nearest = nearestPhrase(
      text,
      [...this.#own, ...BUILT_IN].map(({ phrase }) => phrase),
    );
    return new UserError(`unknown step: ${text}`, {
      fix: `the nearest known one is \`${nearest ?? ''}\`; your own steps go in the module that the config names under \`steps\``,
    });
  }
}
