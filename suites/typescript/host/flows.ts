import { Attempt } from './attempt.js';
import type { Internal } from './pactum-internals.js';
import { here } from './stack.js';

/** Pactum skips the steps of an `e2e` after one that failed, and lets their tests pass. */
export function followSteps(internal: Internal): void {
  const { prototype } = internal('./models/E2E');
  const { step } = prototype;
  const beginnings = new WeakMap<object, Attempt | undefined>();
  prototype.step = function (...given) {
    const [attempt, first] = [Attempt.current, beginnings.get(this)];
    // Mutation runs the tests again and again, and each time is a flow of its own.
    if (first?.test && first !== attempt && first.test === attempt?.test) this.steps = [];
    if (this.steps.length === 0) beginnings.set(this, attempt);
    const made = step.apply(this, given);
    if (made.bail) attempt?.fail(new Error('this step is not sent, because an earlier step failed'), false);
    return made;
  };
}

/** Like a spec, a `fuzz` does nothing until it is awaited. */
export function followFuzzes(internal: Internal): void {
  const { prototype } = internal('./models/Fuzz');
  const { onSwagger, toss } = prototype;
  prototype.onSwagger = function (...given) {
    Attempt.current?.unsent.set(this, here());
    return onSwagger.apply(this, given);
  };
  prototype.toss = function () {
    const attempt = Attempt.running('a spec');
    const mark = attempt.unsent.get(this) ?? here();
    attempt.unsent.delete(this);
    return attempt.track('this spec', mark, () => toss.call(this));
  };
}
