import type { Path } from '../../core/path.js';
import type { YamlFile } from '../../core/yaml-file.js';
import type { Expectation } from '../../matchers/expectation.js';
import type { CallsCheck } from '../stubs/calls-check.js';
import type { Replies } from '../stubs/replies.js';
import type { RequestPlan } from './build-request.js';
import type { Capture } from './capture.js';
import type { DatabaseCheck } from './database-check.js';
import type { EventsCheck } from './events-check.js';

/** A request, what must hold after it, and what to remember of it. */
export interface Step {
  file: YamlFile;
  /** Where it stands in that file. */
  path: Path;
  /** The line of a part of the step, such as `['expect', 'status']`. */
  lineOf(path: Path): number;
  /** Absent in a step that only looks into the database or a stub, or waits for events. */
  request: RequestPlan | undefined;
  /** For each stub, the replies that it gets before the request. */
  replies: Map<string, Replies>;
  as: string | undefined;
  followRedirects: boolean;
  /** Those that mean that the request lacks a login, and so says nothing about what the test is for. */
  setUpStatuses: number[];
  /** How long to repeat the step until it holds. */
  eventuallyMs: number;
  expectation: Expectation;
  /** For a step that names no status: the lowest one that is a failure all the same. */
  failsFromStatus: 400 | 500 | undefined;
  database: DatabaseCheck[];
  calls: CallsCheck[];
  events: EventsCheck | undefined;
  captures: Capture[];
}
