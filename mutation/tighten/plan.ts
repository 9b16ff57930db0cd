import type { Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import type { Snippet } from '../../core/mutation-findings.js';
import { isTemplateObject, type Template } from '../../core/template.js';
import type { YamlFile } from '../../core/yaml-file.js';
import { stepAnsweredBy } from '../../suites/steps/run-steps.js';
import type { Step } from '../../suites/steps/step.js';
import type { MutateOptions } from '../options.js';
import type { Assessment } from '../responses/assess.js';
import { bodyOf } from '../responses/bodies.js';
import { sitesIn, type FoundMutant, type Site } from '../responses/find-mutants.js';
import type { Recording, Sighting } from '../responses/recording.js';
import { choose, expectationOf } from './choose.js';
import { infer, type Surroundings } from './infer.js';
import { observeBodies, ofHead, propose, type Proposal } from './proposals.js';
import { dialectOf } from './snippets.js';
import { YamlEdit } from './yaml-edit.js';

const BODY_CHECKS = ['json', 'jsonFile', 'contains', 'at', 'keys', 'hydra', 'violations'];

export interface Plan {
  /** Only of the files that change. */
  edits: YamlEdit[];
  /** How many entries they add. */
  additions: number;
  snippets: Snippet[];
}

/** One request of a suite, with every response that it was seen to get. */
interface Request {
  file: string;
  line: number;
  /** Tells it from the others that the same line sends. */
  label: string;
  /** Absent outside YAML. */
  step: Step | undefined;
  sightings: Sighting[];
  /** How many of them are from the first recording, and how many from other seeds. */
  counts: { first: number; otherSeeds: number };
}

/** Finds, for each survivor, the first request at which an expectation would kill it. */
export async function plan(
  assessment: Assessment,
  otherSeeds: readonly Recording[],
  { secrets, config }: MutateOptions,
): Promise<Plan> {
  const survivors = new Set<FoundMutant>(
    assessment.mutants.filter(({ outcome }) => outcome.status === 'survived'),
  );
  const requests = requestsIn(assessment.recordings, otherSeeds);
  const surroundingsOf = ({ file, counts }: Request): Surroundings => ({
    secrets,
    folder: config.folder,
    features: dialectOf(file).features,
    // Only other data shows which values are fake.
    mayPin: counts.otherSeeds >= counts.first,
    isSecret: false,
    key: '',
    source: undefined,
  });

  const edits = new Map<YamlFile, YamlEdit>();
  let additions = 0;
  for (const request of requests) {
    const { step, sightings } = request;
    if (!step || !isTouchedBy(request, survivors) || !hasRunEveryExample(step, request)) continue;
    const edit = edits.get(step.file) ?? new YamlEdit(step.file);
    const isFree = (proposal: Proposal, taken: readonly Proposal[]): boolean =>
      edit.isOwnPlace([...step.path, 'expect', ...proposal.entry]) && fitsBeside(proposal, taken, step);
    const taken = await choose(propose(sightings, surroundingsOf(request)), sightings, survivors, isFree);
    if (taken.length === 0) continue;
    edit.add(step.path, { expect: expectationOf(withShortKeys(taken, step)) });
    edits.set(step.file, edit);
    additions += taken.length;
  }

  const snippets: Snippet[] = [];
  for (const request of requests) {
    const { file, line, step, sightings } = request;
    if (!isTouchedBy(request, survivors)) continue;
    const around = surroundingsOf(request);
    const proposals = step ? propose(sightings, around) : simpleProposals(sightings, around);
    const taken = await choose(
      proposals,
      sightings,
      survivors,
      (proposal, others) => !step || fitsBeside(proposal, others, step),
    );
    if (taken.length === 0) continue;
    const dialect = dialectOf(file);
    const sharesLine = requests.some(
      (other) => other !== request && other.file === file && other.line === line,
    );
    const note =
      sharesLine && !step ? [`${dialect.comment} Only for ${request.label.replace(/\s+/g, ' ')}`] : [];
    snippets.push({ file, line, lines: [...note, ...dialect.lines(taken)] });
  }
  return { edits: [...edits.values()], additions, snippets };
}

function requestsIn([first, second]: Assessment['recordings'], otherSeeds: readonly Recording[]): Request[] {
  const requests = new Map<Step | string, Request>();
  for (const recording of [first, second, ...otherSeeds]) {
    for (const site of sitesIn(recording)) {
      const { test, sighting } = site;
      const [{ file }, { line, operation }, step] = [
        test.result,
        sighting,
        stepAnsweredBy(sighting.exchange),
      ];
      // A redirect or a further page has no expectation of its own.
      if (!step && (/\.ya?ml$/i.test(file) || isAside(site))) continue;
      // A collection may be written on a single line.
      const label = test.scripts ? test.test.name.replace(/ \(iteration \d+\)$/, '') : operation;
      const key = step ?? JSON.stringify([file, line, test.test.folders, label]);
      if (recording === first && !requests.has(key))
        requests.set(key, { file, line, label, step, sightings: [], counts: { first: 0, otherSeeds: 0 } });
      const request = requests.get(key);
      request?.sightings.push(sighting);
      if (request && recording !== second) request.counts[recording === first ? 'first' : 'otherSeeds'] += 1;
    }
  }
  return [...requests.values()];
}

/** A response that the request's own checks never get: that of a `pm.sendRequest`, or a redirect that was followed. */
function isAside({ test: { scripts, sightings }, sighting: { exchange, position, line } }: Site): boolean {
  if (scripts) return position !== scripts.own;
  const { status, headers } = exchange.response;
  const next = sightings.find((other) => other.position === position + 1);
  return status >= 300 && status < 400 && headers.location !== undefined && next?.line === line;
}

function isTouchedBy({ sightings }: Request, survivors: ReadonlySet<FoundMutant>): boolean {
  const here = new Set(sightings);
  return [...survivors].some(({ sites }) => sites.some(({ sighting }) => here.has(sighting)));
}

/** `--grep` can leave out examples, which the step's expectations apply to all the same. */
function hasRunEveryExample({ file, path }: Step, { counts }: Request): boolean {
  const examples = valueAt(file.value as Json, [...path.slice(0, 2), 'examples']);
  return !Array.isArray(examples) || examples.length === counts.first;
}

const writtenAt = ({ file, path }: Step, entry: readonly string[]): Template | undefined =>
  valueAt(file.value as Json, [...path, 'expect', ...entry]);

/** Nothing that is written is replaced, except a class of statuses by the one status in it. */
function fitsBeside({ entry, value, isWhole }: Proposal, taken: readonly Proposal[], step: Step): boolean {
  if (isWhole && BODY_CHECKS.some((key) => writtenAt(step, [key]) !== undefined)) return false;
  const overlaps = (other: Proposal): boolean => other.entry.every((key, at) => key === (entry[at] ?? key));
  if (taken.some(overlaps)) return false;
  const written = writtenAt(step, entry);
  if (written !== undefined)
    return (
      entry[0] === 'status' &&
      typeof value === 'number' &&
      typeof written === 'string' &&
      /^\dxx$/i.test(written)
    );
  return entry.every((_key, length) => {
    const holder = writtenAt(step, entry.slice(0, length));
    return holder === undefined || isTemplateObject(holder);
  });
}

/** `keys: [a, b]` reads better than `keys: { '': [a, b] }`. */
function withShortKeys(taken: readonly Proposal[], step: Step): Proposal[] {
  const [only, ...others] = taken.filter(({ entry }) => entry[0] === 'keys');
  const isAlone = only?.entry[1] === '' && others.length === 0 && writtenAt(step, ['keys']) === undefined;
  return taken.map((proposal) =>
    isAlone && proposal === only ? { ...proposal, entry: ['keys'] } : proposal,
  );
}

/** What every format can say: one status, headers, and a pattern for a whole JSON body. */
function simpleProposals(sightings: readonly Sighting[], around: Surroundings): Proposal[] {
  const isJson = sightings.every(({ exchange }) => bodyOf(exchange.response)?.format === 'json');
  const bodies = isJson ? observeBodies(sightings) : undefined;
  const head = ofHead(sightings, around).filter(({ value }) => !Array.isArray(value));
  return bodies ? [...head, { entry: ['json'], value: infer(bodies, around) }] : head;
}
