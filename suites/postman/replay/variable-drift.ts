import { SCOPES, type Scopes } from '../script-record.js';
import type { Pair } from '../thread/newman.js';

/** A call that names its variable in full. */
const NAMED_USE =
  /(?:\b(?:environment|globals|collectionVariables|variables)\.(?:get|has|set|unset)|\.\w+Variable)\(\s*(['"`])[^'"`$\\]*\1\s*[,)]/g;
const ANY_USE =
  /\b(environment|globals|collectionVariables|variables|\w+Variables?|eval|Function)\b|\bpm\s*[^.\s]/;
/** The name of `{{a{{b}}}}` is known only once it is filled in. */
const NESTED_PLACEHOLDER = /\{\{[^{}"]*\{\{/;

/** How the variables of a replay differ from those that were recorded at the same point. */
export class VariableDrift {
  /** A variable that is now missing has no pair. */
  #changes: { scope: keyof Scopes; key: string; pair: Pair | undefined }[] = [];

  get isEmpty(): boolean {
    return this.#changes.length === 0;
  }

  measure(recorded: Scopes, now: Scopes): void {
    this.#changes = SCOPES.flatMap((scope) => {
      const [before, after] = [byKey(recorded[scope].values), byKey(now[scope].values)];
      return [...new Set([...before.keys(), ...after.keys()])]
        .filter((key) => JSON.stringify(before.get(key)) !== JSON.stringify(after.get(key)))
        .map((key) => ({ scope, key, pair: after.get(key) }));
    });
  }

  appliedTo(recorded: Scopes): Scopes {
    const scopes = { ...recorded };
    for (const { scope, key, pair } of this.#changes) {
      const others = scopes[scope].values.filter((other) => String(other.key) !== key);
      scopes[scope] = { ...scopes[scope], values: pair ? [...others, pair] : others };
    }
    return scopes;
  }

  /** False only where the script can neither read nor write a variable that differs. */
  mayConcern(source: string): boolean {
    if (this.isEmpty) return false;
    return (
      this.#changes.some(({ key }) => source.includes(key)) || ANY_USE.test(source.replace(NAMED_USE, ''))
    );
  }

  /** `texts` is JSON of all that may be filled in. */
  mayFill(texts: string): boolean {
    if (this.isEmpty) return false;
    const all = texts + JSON.stringify(this.#changes);
    const isNamed = ({ key }: { key: string }): boolean =>
      all.includes(JSON.stringify(`{{${key}}}`).slice(1, -1));
    return this.#changes.some(isNamed) || NESTED_PLACEHOLDER.test(all);
  }
}

const byKey = (pairs: readonly Pair[]): Map<string, Pair> =>
  new Map(pairs.map((pair) => [String(pair.key), pair]));
