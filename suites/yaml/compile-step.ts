import type { HeadersSetting } from '../../core/config-shape.js';
import { millisecondsOf } from '../../core/duration.js';
import { isPlainObject } from '../../core/json.js';
import { parsePath, type Path } from '../../core/path.js';
import { asList } from '../../core/shape.js';
import { readUserBytes } from '../../core/source-file.js';
import type { TemplateObject } from '../../core/template.js';
import { compileExpectation, type CompileContext } from '../../matchers/expectation.js';
import { mediaTypeOfFile } from '../http/media-types.js';
import type { PartPlan, RequestPlan } from '../steps/build-request.js';
import type { Capture } from '../steps/capture.js';
import { DatabaseCheck } from '../steps/database-check.js';
import { EventsCheck } from '../steps/events-check.js';
import { parseRequestLine } from '../steps/request-line.js';
import type { Step } from '../steps/step.js';
import { CallsCheck } from '../stubs/calls-check.js';
import { compileReplies } from '../stubs/replies.js';
import { refuseUnknownStub } from '../stubs/stubs.js';
import type { ExpectSetting, StepSetting } from './suite-shape.js';
import type { SuiteSource } from './suite-source.js';

const DEFAULT_TIME_FOR_EVENTS = '5s';
const BODY_KEYS = ['json', 'form', 'multipart', 'body', 'graphql'] as const;
const REQUEST_KEYS = [...BODY_KEYS, 'query', 'followRedirects', 'capture'] as const;
/** A step with one of these knows what kind of answer it wants, and that may be a client error. */
const CONTENT_CHECKS = [
  'json',
  'jsonFile',
  'contains',
  'at',
  'keys',
  'schema',
  'text',
  'xml',
  'violations',
  'errors',
] as const;

/** What a step takes over from its test, its suite and the config. */
export interface Inherited {
  as: string | undefined;
  defaultHeaders: HeadersSetting[];
  headers: HeadersSetting[];
}

export async function compileStep(
  setting: StepSetting,
  path: Path,
  inherited: Inherited,
  source: SuiteSource,
): Promise<Step> {
  const { expect = {}, as = inherited.as, eventually } = setting;
  refuseContradictions(setting, path, source);
  const context = source.contextAt([...path, 'expect'], setting.graphql !== undefined);
  const checksContent = CONTENT_CHECKS.some((key) => expect[key] !== undefined);
  const stubContext = (under: Path, name: string): CompileContext => {
    const at = [...path, ...under, name];
    source.attempt(at, () => refuseUnknownStub(name, source.project.config.settings));
    return source.contextAt(at, false);
  };
  return {
    file: source.file,
    path,
    lineOf: (inside) => source.file.positionOf([...path, ...inside], { inKey: inside.length > 0 }).line,
    request: planOf(setting, path, inherited, source),
    replies: new Map(
      Object.entries(setting.stubs ?? {}).map(([name, replies]) => [
        name,
        compileReplies(replies, stubContext(['stubs'], name)),
      ]),
    ),
    as: as ?? undefined,
    followRedirects: setting.followRedirects ?? false,
    setUpStatuses:
      setting.needsLogin === true
        ? [401, 403].filter((status) => !asList(expect.status).includes(status))
        : [],
    eventuallyMs: eventually === undefined ? 0 : millisecondsOf(eventually),
    expectation: await compileExpectation(expect, context),
    failsFromStatus: expect.status !== undefined ? undefined : checksContent ? 500 : 400,
    database: asList(expect.db).map(
      (check, index) => new DatabaseCheck(check, Array.isArray(expect.db) ? ['db', index] : ['db'], context),
    ),
    calls: Object.entries(expect.stubs ?? {}).map(
      ([name, calls]) => new CallsCheck(name, calls, stubContext(['expect', 'stubs'], name)),
    ),
    events: eventsOf(expect, [...path, 'expect'], inherited, source, context),
    captures: capturesOf(setting, path, source),
  };
}

function refuseContradictions(setting: StepSetting, path: Path, source: SuiteSource): void {
  const [first, second] = BODY_KEYS.filter((key) => setting[key] !== undefined);
  if (first && second)
    source.refuse([...path, second], `a request has one body, and this one has \`${first}\` too`, {
      inKey: true,
    });
  if (setting.request !== undefined) return;

  const { db, stubs, events, ...onResponse } = setting.expect ?? {};
  const hasOwnStream = events !== undefined && !Array.isArray(events) && events.from !== undefined;
  const needsResponse =
    Object.keys(onResponse).length > 0 ||
    REQUEST_KEYS.some((key) => setting[key] !== undefined) ||
    (events === undefined ? asList(db).length === 0 && !stubs : !hasOwnStream);
  if (needsResponse)
    source.refuse(path, 'this needs a `request`', {
      fix: 'add a method and a path, such as `request: GET /events`',
    });
}

function planOf(
  setting: StepSetting,
  path: Path,
  inherited: Inherited,
  source: SuiteSource,
): RequestPlan | undefined {
  const { request, headers = {}, query, json, form, multipart, body, graphql } = setting;
  const line =
    request === undefined ? undefined : source.attempt([...path, 'request'], () => parseRequestLine(request));
  return (
    line && {
      method: line.method,
      target: line.target,
      defaultHeaders: inherited.defaultHeaders,
      headers: [...inherited.headers, headers],
      query,
      json,
      form,
      body,
      graphql: graphql as TemplateObject | undefined,
      multipart: multipart && partsOf(multipart, [...path, 'multipart'], source),
    }
  );
}

function partsOf(fields: NonNullable<StepSetting['multipart']>, path: Path, source: SuiteSource): PartPlan[] {
  return Object.entries(fields).flatMap(([name, values]) =>
    asList(values).map((value): PartPlan => {
      if (!isPlainObject(value)) return { name, value };
      const contentType = value.type ?? mediaTypeOfFile(value.file);
      if (value.content !== undefined) return { name, file: value.file, contentType, content: value.content };
      const file = source.files.locate(value.file);
      source.attempt([...path, name, 'file'], () => readUserBytes(file));
      return { name, file, contentType };
    }),
  );
}

function eventsOf(
  { events }: ExpectSetting,
  path: Path,
  inherited: Inherited,
  source: SuiteSource,
  context: CompileContext,
): EventsCheck | undefined {
  if (events === undefined) return undefined;
  const isShort = Array.isArray(events);
  const { from, headers, within = DEFAULT_TIME_FOR_EVENTS, receive } = isShort ? { receive: events } : events;
  if (from === undefined && headers) {
    source.refuse(
      [...path, 'events', 'headers'],
      "these headers need `from`; the request's own go on the step",
      { inKey: true },
    );
  }
  const line =
    from === undefined
      ? undefined
      : source.attempt([...path, 'events', 'from'], () => parseRequestLine(from, 'GET'));
  const plan = line && {
    ...line,
    defaultHeaders: inherited.defaultHeaders,
    headers: [...inherited.headers, headers ?? {}],
  };
  const origin = isShort ? ['events'] : ['events', 'receive'];
  return new EventsCheck(
    { from: plan, withinMs: millisecondsOf(within), expected: receive, origin },
    context,
  );
}

function capturesOf({ capture = {} }: StepSetting, stepPath: Path, source: SuiteSource): Capture[] {
  return Object.entries(capture).flatMap(([name, from]): Capture[] => {
    const at = [...stepPath, 'capture', name];
    refuseBadName(name, at, source);
    if (typeof from !== 'string') return [{ name, header: from.header }];
    const path = parsePath(from);
    const isJsonPath = /^\$[.[]/.test(from);
    if (path && !isJsonPath) return [{ name, path }];
    const fix = isJsonPath ? `write ${from.replace(/^\$\.?/, '')}` : 'write it as in hydra:member[0].@id';
    source.refuse(at, 'this is no path into the body', { fix });
    return [];
  });
}

/** For a name that a test gives to a value. */
export function refuseBadName(name: string, path: Path, source: SuiteSource): void {
  if (/^(env|fixtures|baseUrl)$/.test(name)) {
    source.refuse(path, `the name \`${name}\` is taken by Indenture's own placeholders`, { inKey: true });
  } else if (!/^[\p{L}\d_-]+$/u.test(name)) {
    source.refuse(path, 'a name has only letters, digits, _ and -', { inKey: true });
  }
}
