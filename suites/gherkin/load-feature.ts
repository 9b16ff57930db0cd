import { basename, extname } from 'node:path';
import { mapReportingAll, UserError } from '../../core/errors.js';
import { parsePath } from '../../core/path.js';
import { readSourceFile } from '../../core/source-file.js';
import { missingApi, type Project } from '../project.js';
import { withLocals } from '../stage/variables.js';
import { SuiteFiles } from '../suite-files.js';
import type { Setting, Suite, Test, TestContext } from '../test.js';
import { DocStringMistake } from './definition.js';
import { parseFeature, type ParsedStep } from './parse-feature.js';
import { Scenario } from './scenario.js';
import { StepLibrary, type CompiledStep } from './step-library.js';
import { placeholderNames } from './step-text.js';
import { isolationBy, settingsBy } from './tags.js';

type Step = ParsedStep & CompiledStep;

export async function loadFeature(path: string, project: Project): Promise<Suite> {
  const { name, scenarios } = parseFeature(readSourceFile(path));
  const library = await StepLibrary.of(project);
  const files = new SuiteFiles(path, project);
  const compile = async (step: ParsedStep): Promise<Step> => {
    try {
      return { ...step, ...(await library.compile({ ...step, project, files })) };
    } catch (error) {
      if (error instanceof DocStringMistake) {
        throw new UserError(error.message, {
          position: step.positionInDocString(error.offset),
          fix: error.fix,
        });
      }
      throw error instanceof UserError && !error.position
        ? new UserError(error.message, { position: step.position, fix: error.fix })
        : error;
    }
  };

  let isolation = project.isolation;
  const earlier: Step[] = [];
  const tests = await mapReportingAll(scenarios, async (scenario): Promise<Test> => {
    isolation = isolationBy(scenario.tags, project);
    const settings = settingsBy(scenario.tags, project);
    // A scenario is often skipped because its steps do not exist yet.
    const steps = settings.skip === undefined ? await mapReportingAll(scenario.steps, compile) : [];
    const before = isolation === 'suite' ? earlier.filter(mayRemember) : [];
    earlier.push(...steps);
    return {
      ...settings,
      name: scenario.name,
      line: scenario.position.line,
      verify: (setting) => [...missingApi(project), ...unknownNames(before, steps, setting)],
      run: (context) => runScenario(steps, context, project),
    };
  });
  return {
    name: name || basename(path, extname(path)),
    file: path,
    isolation,
    fixtures: project.fixtures,
    tests,
    reads: files.reads,
  };
}

async function runScenario(steps: readonly Step[], context: TestContext, { config }: Project): Promise<void> {
  const { log, signal } = context;
  const scenario = new Scenario(context, config);
  for (const { text, position, action } of steps) {
    scenario.step = {
      description: text.replace(/^./, (first) => first.toUpperCase()).replace(/ ?:$/, ' …'),
      line: position.line,
    };
    try {
      await action(scenario);
    } catch (error) {
      log.failOn(error, position.line);
    }
    if (log.hasFailed || signal.aborted) return;
  }
  scenario.leaveResponse();
}

const mayRemember = ({ isOwn, phrase }: Step): boolean => isOwn || phrase.startsWith('I remember');

/** Placeholders that nothing will give a value to. After an own step, any plain name may have one. */
function unknownNames(before: readonly Step[], steps: readonly Step[], { variables }: Setting): UserError[] {
  return steps.flatMap(({ text, docString = '', table = [], position }, index) => {
    const givers = [...before, ...steps.slice(0, index).filter(mayRemember)];
    const remembered = new Map(givers.map((giver) => [giver.arguments[1]?.text ?? '', null]));
    return [text, docString, ...table.flat()].flatMap(placeholderNames).flatMap((name) => {
      const root = String(parsePath(name)?.[0]);
      if (
        remembered.has(root) ||
        (givers.some(({ isOwn }) => isOwn) && root !== 'fixtures' && root !== 'env')
      )
        return [];
      try {
        withLocals(remembered, variables)(name);
        return [];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const fix = error.fix?.includes('!literal')
          ? `remember it in an earlier step, or write {{ ${name} }} if it is meant as text`
          : error.fix;
        return [new UserError(error.message, { position, fix })];
      }
    });
  });
}
