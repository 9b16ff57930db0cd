import type { Json } from '../../core/json.js';
import { valueAt, type Path } from '../../core/path.js';
import type { Variables } from '../../core/template.js';
import { withLocals } from '../../suites/stage/variables.js';
import type { Sighting } from '../responses/recording.js';

/** What one place of a response held, one of the times that its request was sent. */
export interface Observation {
  value: Json;
  sighting: Sighting;
}

/** What is at the path, in those observations that have something there. */
export function inside(observations: readonly Observation[], path: Path): Observation[] {
  return observations.flatMap(({ value: whole, sighting }) => {
    const value = valueAt(whole, path);
    return value === undefined ? [] : { value, sighting };
  });
}

/** Every item of every list. */
export function itemsOf(observations: readonly Observation[]): Observation[] {
  return observations.flatMap(({ value, sighting }) =>
    Array.isArray(value) ? value.map((item) => ({ value: item, sighting })) : [],
  );
}

/** The placeholders as the test had them. */
export const variablesOf = ({ captures, variables }: Sighting): Variables => withLocals(captures, variables);
