import { counted } from '../../core/counts.js';
import type { ExpectedCallsSetting } from '../../core/stub-shape.js';
import type { Variables } from '../../core/template.js';
import { verdictOf, type CompileContext } from '../../matchers/checks/check.js';
import { under, type Mismatches } from '../../matchers/mismatch.js';
import type { Verdict } from '../../matchers/verdict.js';
import type { Stage } from '../stage/stage.js';
import { compileCall, type CallPattern } from './call-pattern.js';
import type { Call } from './stubs.js';

/** What a stub must have received since the last reset. */
export class CallsCheck {
  readonly #name: string;
  readonly #isExact: boolean;
  readonly #patterns: CallPattern[];

  constructor(name: string, expected: ExpectedCallsSetting, context: CompileContext) {
    this.#name = name;
    this.#isExact = Array.isArray(expected);
    this.#patterns = Array.isArray(expected)
      ? expected.map((call, index) => compileCall(call, [index], context))
      : expected.includes.map((call, index) => compileCall(call, ['includes', index], context));
  }

  judge(stage: Stage, variables: Variables): Verdict {
    const calls = stage.stubs.calls(this.#name);
    const mismatches = this.#isExact ? this.#inOrder(calls, variables) : this.#among(calls, variables);
    const { length } = this.#patterns;
    const amount = `${this.#isExact ? 'exactly' : 'at least'} ${counted(length, 'expected call')}`;
    const description = `The ${this.#name} stub receives ${length === 0 ? 'no call' : amount}`;
    return verdictOf(description, ['stubs', this.#name], under([this.#name], mismatches), 'stub');
  }

  #inOrder(calls: readonly Call[], variables: Variables): Mismatches {
    const differences = this.#patterns.flatMap((pattern, index) => {
      const call = calls[index];
      return call ? under([index], pattern(call, variables)) : [];
    });
    if (calls.length === this.#patterns.length) return differences;
    const message = `expected ${counted(this.#patterns.length, 'call')}, got ${listed(calls)}`;
    return [{ path: [], message }, ...differences];
  }

  /** Each pattern needs a call of its own, so a loose one gives way to a strict one. */
  #among(calls: readonly Call[], variables: Variables): Mismatches {
    const table = this.#patterns.map((pattern) => calls.map((call) => pattern(call, variables)));
    const takers = new Map<number, number>();
    const place = (pattern: number, tried: Set<number>): boolean =>
      (table[pattern] ?? []).some(({ length }, call) => {
        if (length > 0 || tried.has(call)) return false;
        const taker = takers.get(call);
        tried.add(call);
        if (taker !== undefined && !place(taker, tried)) return false;
        takers.set(call, pattern);
        return true;
      });
    const unplaced = [...table.keys()].filter((pattern) => !place(pattern, new Set()));
    return unplaced.flatMap((pattern) => {
      const free = (table[pattern] ?? []).flatMap((found, call) =>
        takers.has(call) ? [] : [under([call], found)],
      );
      const [closest = []] = free.sort((a, b) => a.length - b.length);
      return [
        { path: [], message: `expected call ${pattern + 1} is missing; got ${listed(calls)}` },
        ...closest,
      ];
    });
  }
}

function listed(calls: readonly Call[]): string {
  if (calls.length === 0) return 'none';
  const lines = calls.slice(0, 5).map(({ method, path }) => `${method} ${path}`);
  return `${calls.length}: ${lines.join(', ')}${calls.length > lines.length ? ', …' : ''}`;
}
