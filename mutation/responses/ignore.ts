import type { IgnoredMutantSetting } from '../../core/config-shape.js';
import type { Config } from '../../core/config.js';
import { throwIfAny } from '../../core/errors.js';
import { suggestOrList } from '../../core/suggest.js';
import type { Mutant } from './mutant.js';
import { OPERATORS } from './operators.js';
import { formatPlace } from './places.js';

const OPERATOR_NAMES = new Set(Object.values(OPERATORS).map(({ name }) => name));

/** The config's `mutate.ignore`. Gives why a mutant is accepted, where it is. */
export function readIgnored({ settings, file }: Config): (mutant: Mutant) => string | undefined {
  const entries = settings.mutate?.ignore ?? [];
  throwIfAny(
    entries.flatMap(({ operation, path, operator }, index) => {
      const at = ['mutate', 'ignore', index];
      if ((operation ?? path ?? operator) === undefined) {
        return file.error(at, 'this would ignore every mutant', {
          fix: 'add `operation`, `path` or `operator`',
        });
      }
      if (operator === undefined || OPERATOR_NAMES.has(operator)) return [];
      return file.error([...at, 'operator'], `unknown operator \`${operator}\``, {
        fix: suggestOrList(operator, OPERATOR_NAMES, 'the operators are'),
      });
    }),
  );
  return (mutant) => entries.find((entry) => covers(entry, mutant))?.reason;
}

function covers({ operation, path, operator }: IgnoredMutantSetting, mutant: Mutant): boolean {
  const plain = (name: string): string =>
    name.replace(/^\w+/, (method) => method.toUpperCase()).replace(/\{[^}]*\}/g, '{}');
  const place = mutant.subject === 'status' ? 'status' : formatPlace(mutant.place);
  const wanted = mutant.subject === 'headers' ? path?.toLowerCase() : path?.replace(/\[\d+\]/g, '[*]');
  return (
    (operation === undefined || plain(operation) === plain(mutant.operation)) &&
    (operator === undefined || operator === mutant.operator.name) &&
    (wanted === undefined ||
      place === wanted ||
      place.startsWith(`${wanted}.`) ||
      place.startsWith(`${wanted}[`))
  );
}
