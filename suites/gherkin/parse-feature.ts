import { AstBuilder, compile, Errors, GherkinClassicTokenMatcher, Parser } from '@cucumber/gherkin';
import type { Feature, FeatureChild, GherkinDocument, Location, Scenario, Step } from '@cucumber/messages';
import { throwIfAny, UserError, type Position } from '../../core/errors.js';
import type { SourceFile } from '../../core/source-file.js';

export interface ParsedStep {
  /** Without its keyword, and with an outline's values in it. */
  text: string;
  docString: string | undefined;
  table: string[][] | undefined;
  position: Position;
  /** Where a character of the doc string is. */
  positionInDocString(offset: number): Position;
}

/** A scenario as it runs: after its backgrounds, and once for each row of its examples. */
export interface ParsedScenario {
  name: string;
  position: Position;
  /** Without their `@`, those of the feature and the rule included. */
  tags: Tag[];
  steps: ParsedStep[];
}

export interface Tag {
  name: string;
  position: Position;
  isOnFeature: boolean;
}

export function parseFeature(source: SourceFile): { name: string; scenarios: ParsedScenario[] } {
  let count = 0;
  const newId = (): string => String(count++);
  const lines = source.text.split('\n');
  const positionOf = ({ line, column = 1 }: Location): Position => ({
    file: source.path,
    line,
    column: column || 1,
    lineText: lines[line - 1] ?? '',
  });
  const document = parse(source, newId, positionOf);
  const { feature } = document;
  if (!feature)
    throw new UserError('this file has no feature', {
      position: positionOf({ line: 1 }),
      fix: 'start it with `Feature:`',
    });

  const { scenarios, steps, locations } = indexOf(feature);
  throwIfAny(
    [...scenarios.values()].flatMap((scenario) =>
      whyNeverRun(scenario).map(
        (message) => new UserError(message, { position: positionOf(scenario.location) }),
      ),
    ),
  );
  const at = (id = ''): Position => positionOf(locations.get(id) ?? feature.location);
  const examplesSeen = new Map<string, number>();

  const parsed = compile(document, source.path, newId).map((pickle): ParsedScenario => {
    const [scenarioId = '', rowId] = pickle.astNodeIds;
    const example = (examplesSeen.get(scenarioId) ?? 0) + 1;
    examplesSeen.set(scenarioId, example);
    const name = pickle.name || `Scenario on line ${at(scenarioId).line}`;
    return {
      name:
        rowId !== undefined && pickle.name === scenarios.get(scenarioId)?.name
          ? `${name} (example ${example})`
          : name,
      position: at(rowId ?? scenarioId),
      tags: pickle.tags.map(({ name, astNodeId }) => ({
        name: name.slice(1),
        position: at(astNodeId),
        isOnFeature: feature.tags.some(({ id }) => id === astNodeId),
      })),
      steps: pickle.steps.map(({ text, argument, astNodeIds: [id = ''] }) => {
        const { keyword = '', docString: written } = steps.get(id) ?? {};
        const docString = argument?.docString?.content;
        return {
          text,
          docString,
          table: argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
          position: { ...at(id), column: at(id).column + keyword.length },
          positionInDocString: (offset) => {
            const before = (docString ?? '').slice(0, offset).split('\n');
            const { line, column = 1 } = written?.location ?? at(id);
            return positionOf({ line: line + before.length, column: column + (before.at(-1)?.length ?? 0) });
          },
        };
      }),
    };
  });
  return { name: feature.name, scenarios: parsed };
}

function parse(
  source: SourceFile,
  newId: () => string,
  positionOf: (location: Location) => Position,
): GherkinDocument {
  try {
    return new Parser(new AstBuilder(newId), new GherkinClassicTokenMatcher()).parse(source.text);
  } catch (error) {
    if (!(error instanceof Errors.GherkinException)) throw error;
    // After the first mistake the parser has lost its way.
    const { message, location } = (
      error instanceof Errors.CompositeParserException ? error.errors[0] : error
    ) as Errors.GherkinException;
    const reason = message.replace(/^\(-?\d+:-?\d+\): /, '');
    const expected = /expected: (.*?)(?:, got '|$)/
      .exec(reason)?.[1]
      ?.replace(/#(EOF|Comment|Empty), |, #(Comment|Empty)|#|Line/g, '');
    throw new UserError(`this is not valid Gherkin${expected === undefined ? `: ${reason}` : ''}`, {
      position: positionOf(location),
      fix: expected && `here it expects one of: ${expected}`,
    });
  }
}

/** What the parser lets pass, though it would leave a test out without a word. */
function whyNeverRun({ steps, examples, description }: Scenario): string[] {
  if (examples.length > 0 && examples.every(({ tableBody }) => tableBody.length === 0))
    return ['the examples of this scenario have no rows'];
  if (steps.length > 0) return [];
  return [
    `this scenario has no steps${description.trim() === '' ? '' : ': a step starts with a keyword such as Given, When or Then'}`,
  ];
}

function indexOf(feature: Feature): {
  scenarios: Map<string, Scenario>;
  steps: Map<string, Step>;
  locations: Map<string, Location>;
} {
  const rules = feature.children.flatMap(({ rule }) => rule ?? []);
  const children: readonly Pick<FeatureChild, 'scenario' | 'background'>[] = [
    ...feature.children,
    ...rules.flatMap((rule) => rule.children),
  ];
  const scenarios = children.flatMap(({ scenario }) => scenario ?? []);
  const steps = children.flatMap(({ scenario, background }) => (scenario ?? background)?.steps ?? []);
  const examples = scenarios.flatMap((scenario) => scenario.examples);
  const tags = [feature, ...rules, ...scenarios, ...examples].flatMap((tagged) => tagged.tags);
  const placed = [...scenarios, ...steps, ...tags, ...examples.flatMap(({ tableBody }) => tableBody)];
  return {
    scenarios: new Map(scenarios.map((scenario) => [scenario.id, scenario])),
    steps: new Map(steps.map((step) => [step.id, step])),
    locations: new Map(placed.map(({ id, location }) => [id, location])),
  };
}
