import { UserError } from '../../core/errors.js';
import type { Json } from '../../core/json.js';
import { parsePath, type Path } from '../../core/path.js';
import { fill, type TemplateObject, type Variables } from '../../core/template.js';
import { identityNamed } from '../stage/logins.js';
import { unknownPlaceholders, withLocals } from '../stage/variables.js';
import { withAnyCall } from '../stubs/replies.js';
import type { Setting } from '../test.js';
import { STEP_KEYS, type StepSetting, type SuiteSetting, type TestSetting } from './suite-shape.js';
import type { SuiteSource } from './suite-source.js';

/** A test as it stands in its file. */
export interface WrittenTest {
  suite: SuiteSetting;
  test: TestSetting;
  path: Path;
  steps: { setting: StepSetting; path: Path }[];
  /** The names that earlier tests leave behind, under `isolation: suite`. */
  capturedEarlier: string[];
}

/** Finds names that nothing will give a value to, and checks that the stage cannot serve. */
export function verifyTest(
  { suite, test, path, steps, capturedEarlier }: WrittenTest,
  { example, path: examplePath }: { example: TemplateObject; path: Path },
  source: SuiteSource,
  { variables: ofStage, noDatabase }: Setting,
): UserError[] {
  const { file } = source;
  const mistakes = unknownPlaceholders(example, file, examplePath, ofStage);
  if (mistakes.length > 0) return mistakes;

  const captured = new Set(capturedEarlier);
  const locals = new Map<string, Json>(
    Object.entries(example).map(([name, value]) => [name, fill(value, ofStage)]),
  );
  const known = withLocals(locals, ofStage);
  // What lies inside a captured value is not known before the run.
  const variables: Variables = (name) => (captured.has(String(parsePath(name)?.[0])) ? null : known(name));
  for (const name of captured) locals.set(name, null);

  const holders = [{ setting: suite, path: [] }, ...(test.steps ? [{ setting: test, path }] : [])];
  for (const holder of holders) {
    mistakes.push(
      ...unknownPlaceholders(holder.setting.headers, file, [...holder.path, 'headers'], variables),
    );
  }
  for (const step of steps) {
    for (const key of STEP_KEYS) {
      if (step.setting[key] === undefined) continue;
      const names = key === 'stubs' ? withAnyCall(variables) : variables;
      mistakes.push(...unknownPlaceholders(step.setting[key], file, [...step.path, key], names));
    }
    const identity = [...holders, step].findLast(({ setting }) => setting.as !== undefined);
    if (typeof identity?.setting.as === 'string')
      mistakes.push(...identityMistakes(identity.setting.as, identity.path, source, ofStage));
    if (noDatabase !== undefined && step.setting.expect?.db !== undefined) {
      mistakes.push(
        file.error([...step.path, 'expect', 'db'], `\`db\` needs a stage's SQLite file, but ${noDatabase}`, {
          inKey: true,
        }),
      );
    }
    for (const name of Object.keys(step.setting.capture ?? {})) {
      captured.add(name);
      locals.set(name, null);
    }
  }
  return mistakes;
}

function identityMistakes(
  name: string,
  path: Path,
  { file, project: { config } }: SuiteSource,
  variables: Variables,
): UserError[] {
  try {
    return unknownPlaceholders(identityNamed(name, config), config.file, ['auth', name], variables);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [file.error([...path, 'as'], error.message, { fix: error.fix })];
  }
}
