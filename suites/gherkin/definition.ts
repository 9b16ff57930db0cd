import type { HttpResponse } from '../../core/exchange.js';
import type { Failure } from '../../core/results.js';
import type { Variables } from '../../core/template.js';
import { failuresOf, type Mismatches } from '../../matchers/mismatch.js';
import type { Project } from '../project.js';
import type { SuiteFiles } from '../suite-files.js';
import type { Argument } from './phrase.js';
import type { Scenario } from './scenario.js';

/** A step as it stands in a feature. */
export interface WrittenStep {
  /** Without its keyword. */
  text: string;
  arguments: Argument[];
  docString: string | undefined;
  table: string[][] | undefined;
  project: Project;
  files: SuiteFiles;
}

export type Action = (scenario: Scenario) => void | Promise<void>;

export interface Definition {
  phrases: string[];
  /** What must follow the step. Without it, nothing may: it would be passed over in silence. */
  takes?: 'a doc string' | 'a table' | 'anything';
  /** Runs when the feature loads. Throws a `UserError` for a mistake in the step. */
  compile(step: WrittenStep, ...texts: string[]): Action | Promise<Action>;
}

/** A mistake `offset` characters into a step's doc string. */
export class DocStringMistake extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly fix: string | undefined,
  ) {
    super(message);
  }
}

/** An action that checks the last response. */
export function checking(
  subject: Failure['subject'],
  judge: (response: HttpResponse, variables: Variables) => Mismatches,
): Action {
  return (scenario) =>
    scenario.check(({ response }) => failuresOf(subject, judge(response, scenario.variables)));
}
