import type { Survivor } from '../../core/mutation-findings.js';
import { colorsFor, oneLine } from '../terminal/style.js';
import { counted } from '../wording.js';

const MOST_OPERATIONS = 12;
const LINES_FOR_AN_OPERATION = 5;

/** The survivors by operation, worst first, with all that one place can be in one sentence. */
export function formatResponseSurvivors(
  survivors: readonly Survivor[],
  mask: (text: string) => string,
): string {
  const { bold, cyan, dim } = colorsFor(process.stdout);
  const nameOf = ({ operation, status }: Survivor): string =>
    status < 300 ? operation : `${operation} (${status})`;
  const operations = worstFirst(survivors, nameOf, sumOfHarm);
  const unlisted = operations.length - MOST_OPERATIONS;
  return operations
    .slice(0, MOST_OPERATIONS)
    .map(([name, ofOperation]) => {
      const places = worstFirst(ofOperation, ({ subject }) => subject, mostHarm);
      const lines = places.slice(0, LINES_FOR_AN_OPERATION).map(([subject, alike]) => {
        const effects = alike.toSorted((a, b) => b.harm - a.harm).map(({ effect }) => effect);
        const choice =
          effects.length > 1
            ? `${effects.slice(0, -1).join(', ')} or ${effects.at(-1) ?? ''}`
            : effects.join();
        const sentence = oneLine(mask(`${subject} can be ${choice} and no test notices`));
        return `${bold(oneLine(mask(name)))}: ${sentence}  ${cyan(oneLine(`${alike[0]?.file ?? ''}:${alike[0]?.line ?? ''}`))}`;
      });
      const left = places.length - lines.length;
      return [
        ...lines,
        ...(left > 0 ? [dim(`… and ${counted(left, 'more place')}, in mutation.html`)] : []),
      ].join('\n');
    })
    .concat(unlisted > 0 ? [dim(`… and ${counted(unlisted, 'more response')}, in mutation.html`)] : [])
    .join('\n\n');
}

const sumOfHarm = (group: Survivor[]): number => group.reduce((sum, { harm }) => sum + harm, 0);
const mostHarm = (group: Survivor[]): number => group.reduce((most, { harm }) => Math.max(most, harm), 0);

function worstFirst(
  survivors: readonly Survivor[],
  keyOf: (survivor: Survivor) => string,
  weigh: (group: Survivor[]) => number,
): [string, Survivor[]][] {
  const groups = new Map<string, Survivor[]>();
  for (const survivor of survivors) {
    const group = groups.get(keyOf(survivor)) ?? [];
    groups.set(keyOf(survivor), group);
    group.push(survivor);
  }
  return [...groups].sort(([, one], [, other]) => weigh(other) - weigh(one));
}
