import { basename, extname } from 'node:path';
import { millisecondsOf } from '../../core/duration.js';
import { throwIfAny } from '../../core/errors.js';
import { textOf } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { checkShape } from '../../core/shape-check.js';
import { asList } from '../../core/shape.js';
import { readSourceFile, type SourceFile } from '../../core/source-file.js';
import { fill, splitPlaceholders, type TemplateObject } from '../../core/template.js';
import { YamlFile } from '../../core/yaml-file.js';
import { fixtureFiles, missingApi, type Project } from '../project.js';
import { runSteps } from '../steps/run-steps.js';
import type { Step } from '../steps/step.js';
import type { Suite, Test } from '../test.js';
import { compileStep, refuseBadName, type Inherited } from './compile-step.js';
import {
  STEP_KEYS,
  suiteShape,
  type StepSetting,
  type SuiteSetting,
  type TestSetting,
} from './suite-shape.js';
import { SuiteSource } from './suite-source.js';
import { verifyTest, type WrittenTest } from './verify-test.js';

export function loadYamlSuite(path: string, project: Project): Promise<Suite> {
  return compileYamlSuite(readSourceFile(path), project);
}

export async function compileYamlSuite(text: SourceFile, project: Project): Promise<Suite> {
  const { path } = text;
  const file = new YamlFile(text);
  const suite = checkShape(file, suiteShape);
  const source = new SuiteSource(file, project);
  const isolation = suite.isolation ?? project.isolation;
  const tests: Test[] = [];
  const capturedEarlier = new Set<string>();
  for (const [index, test] of suite.tests.entries()) {
    const path = ['tests', index];
    const steps = writtenSteps(test, path, source);
    tests.push(
      ...(await compileTest({ suite, test, path, steps, capturedEarlier: [...capturedEarlier] }, source)),
    );
    if (isolation === 'test') continue;
    for (const { setting } of steps)
      for (const name of Object.keys(setting.capture ?? {})) capturedEarlier.add(name);
  }
  const fixtures =
    suite.fixtures === undefined
      ? undefined
      : source.attempt([], () => fixtureFiles(suite.fixtures, file, source.files.folders));
  throwIfAny(source.mistakes);
  const name = String(suite.suite ?? basename(path, extname(path)));
  return {
    name,
    file: path,
    isolation,
    fixtures: fixtures ?? project.fixtures,
    tests,
    reads: source.files.reads,
  };
}

/** A test of one step may write it inline. */
function writtenSteps(
  test: TestSetting,
  path: Path,
  source: SuiteSource,
): { setting: StepSetting; path: Path }[] {
  if (!test.steps) return [{ setting: test, path }];
  for (const key of STEP_KEYS) {
    if (test[key] === undefined || key === 'as' || key === 'headers') continue;
    source.refuse([...path, key], `in a test with \`steps\`, \`${key}\` belongs in a step`, { inKey: true });
  }
  return test.steps.map((setting, index) => ({ setting, path: [...path, 'steps', index] }));
}

/** One test, or one for each of its examples. */
async function compileTest(written: WrittenTest, source: SuiteSource): Promise<Test[]> {
  const { suite, test, path } = written;
  const inherited = inheritedBy(test, suite, source.project);
  const steps: Step[] = [];
  for (const step of written.steps) steps.push(await compileStep(step.setting, step.path, inherited, source));

  const { skip = suite.skip ?? false, timeout = suite.timeout, contract = suite.contract ?? true } = test;
  // Time that the test itself says it may wait is not held against it.
  const waitingMs = steps.reduce((sum, step) => sum + step.eventuallyMs + (step.events?.withinMs ?? 0), 0);
  const shared = {
    line: source.file.positionOf(path).line,
    tags: [
      ...new Set([...asList(suite.tags), ...asList(test.tags)].map((tag) => String(tag).replace(/^@/, ''))),
    ],
    skip: skip === false ? undefined : skip === true ? '' : skip,
    bug: test.bug?.toString(),
    timeoutMs: timeout === undefined ? source.project.timeoutMs + waitingMs : millisecondsOf(timeout),
    followsContract: contract,
  };
  return (test.examples ?? [{}]).map((example, index): Test => {
    const examplePath = [...path, 'examples', index];
    for (const name of Object.keys(example)) refuseBadName(name, [...examplePath, name], source);
    return {
      name: test.examples ? nameOfExample(String(test.name), example, index) : String(test.name),
      verify: (setting) => [
        ...missingApi(source.project),
        ...verifyTest(written, { example, path: examplePath }, source, setting),
      ],
      run: (context) => runSteps(steps, context, example),
      // Last: an object that starts with a spread gets a hidden class of its own, of 600 bytes.
      ...shared,
    };
  });
}

function inheritedBy(test: TestSetting, suite: SuiteSetting, { config }: Project): Inherited {
  const { as = suite.as, headers = {} } = test;
  return {
    as: as ?? undefined,
    defaultHeaders: [config.settings.headers ?? {}, suite.headers ?? {}],
    headers: [headers],
  };
}

/** The name with the example's values in its placeholders, or else with the example's number. */
function nameOfExample(name: string, example: TemplateObject, index: number): string {
  const asWritten = (placeholder: string): string => `{{${placeholder}}}`;
  const valueOf = (key: string): string =>
    Object.hasOwn(example, key) ? textOf(fill(example[key] ?? null, asWritten)) : asWritten(key);
  const filled = splitPlaceholders(name)
    .map((part) => (typeof part === 'string' ? part : valueOf(part.name)))
    .join('');
  return filled === name ? `${name} (example ${index + 1})` : filled;
}
