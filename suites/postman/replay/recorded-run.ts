import type { ScriptRun, TurnScripts } from '../script-record.js';
import { UNKNOWN, type Change, type ScriptVerdict } from './protocol.js';
import type { Globals } from './script-globals.js';
import type { ScriptRunner } from './script-runner.js';
import { VariableDrift } from './variable-drift.js';

interface ScriptStep {
  turn: number;
  script: ScriptRun;
  /** Known once the script has run on the unchanged recording. */
  rehearsal?: { before: Globals; after: Globals; isAsRecorded: boolean };
}

/** A request's `texts` are all that its placeholders can come from. */
type Step = ScriptStep | { texts: string };

/** One run of a collection, whose scripts can be run again on other responses. */
export class RecordedRun {
  readonly #steps: Step[];
  readonly #runner: ScriptRunner;

  constructor(turns: readonly TurnScripts[], runner: ScriptRunner) {
    this.#runner = runner;
    let latest: ScriptRun | undefined;
    this.#steps = turns.flatMap(({ before, request, after }, turn) => {
      // A variable's value can hold placeholders too, and a script can add some to the request.
      latest = before.at(-1) ?? latest;
      const texts = request + JSON.stringify([latest?.effects, (after[0] ?? latest)?.options.context.data]);
      latest = after.at(-1) ?? latest;
      const stepOf = (script: ScriptRun): Step => ({ turn, script });
      return [...before.map(stepOf), { texts }, ...after.map(stepOf)];
    });
  }

  /** Runs the scripts that get a changed response, and then those that can see what they did differently. */
  async judge(changes: readonly Change[]): Promise<ScriptVerdict> {
    const { globals } = this.#runner;
    if (this.#steps.some((step) => 'script' in step && !step.rehearsal)) await this.#rehearse();
    const drift = new VariableDrift();
    let haveGlobalsDrifted = false;
    for (const step of this.#steps) {
      if ('texts' in step) {
        if (drift.mayFill(step.texts)) return UNKNOWN;
        continue;
      }
      const { turn, script } = step;
      const changeOf = (exchange: number | undefined): Change | undefined =>
        changes.find((change) => change.turn === turn && change.exchange === exchange);
      const isChanged = [script, ...script.sent].some(({ exchange }) => changeOf(exchange));
      // A global may be a helper that reads any variable.
      const mayUseHelper = !drift.isEmpty && step.rehearsal?.before.size !== 0;
      if (!isChanged && !haveGlobalsDrifted && !mayUseHelper && !drift.mayConcern(script.source)) continue;
      if (!step.rehearsal?.isAsRecorded) return UNKNOWN;
      if (!haveGlobalsDrifted && !globals.restore(step.rehearsal.before)) await this.#rehearse(step);

      const variables = drift.appliedTo(script.options.context);
      const { failure, effects } = await this.#runner.run(script, variables, changeOf);
      if (failure !== undefined) return { status: 'failed', turn, message: failure };
      if (effects?.course !== script.effects.course) return UNKNOWN;
      drift.measure(script.effects.variables, effects.variables);
      haveGlobalsDrifted = !globals.areAsIn(step.rehearsal.after);
    }
    return { status: 'passed' };
  }

  /** Runs the scripts on the recording as it is, which also brings about the globals that `until` starts with. */
  async #rehearse(until?: Step): Promise<void> {
    const { globals } = this.#runner;
    let before: Globals = new Map();
    globals.restore(before);
    for (const step of this.#steps) {
      if (step === until) return;
      if ('texts' in step) continue;
      const { script } = step;
      const { failure, effects } = await this.#runner.run(script, script.options.context, () => undefined);
      const isAsRecorded = failure === undefined && effects?.course === script.effects.course;
      step.rehearsal = { before, after: globals.read(), isAsRecorded };
      before = step.rehearsal.after;
    }
  }
}
