import type { Secrets } from '../../core/redaction/secrets.js';
import type { Template } from '../../core/template.js';
import { entryLines } from '../../core/yaml-text.js';
import { Captures } from './captures.js';
import type { Report } from './read-report.js';
import { ReplayedRequest } from './step-of-request.js';

export interface ReplayOptions {
  bug: string | undefined;
  expectStatus: number | undefined;
  secrets: Secrets;
  basePath: string;
  /** The names of the config's `auth`. */
  identities: string[];
}

const NO_SERVER_ERROR = '{ status: [2xx, 3xx, 4xx] } # no 5xx: the report names no expected status';

const entry = (key: string, value: Template): string[] => entryLines(key, value, '', '  ');
const comment = (text: string): string => `# ${text.replace(/[\s\p{Cc}]+/gu, ' ')}`;
const listItem = ([first = '', ...rest]: string[]): string[] => [
  `- ${first}`,
  ...rest.map((line) => line && `  ${line}`),
];

/** The report as one item of a suite's `tests`, in lines. */
export function testLines({ steps }: Report, name: string, options: ReplayOptions): string[] {
  const { bug, expectStatus, secrets, basePath, identities } = options;
  const captures = new Captures();
  // A step's captures are known only once the later ones have been read.
  const replayed = steps.map((step) => ({
    ...step,
    replay: new ReplayedRequest(step.request, { secrets, captures, basePath }),
    capture: step.call ? captures.offer(step.call) : {},
  }));
  const stepLines = replayed.map(({ replay, capture, status, isSubject }) => {
    const expected = (isSubject ? expectStatus : undefined) ?? status;
    return [
      ...Object.entries(replay.keys).flatMap(([key, value]) => entry(key, value)),
      ...replay.notes.map(comment),
      ...(replay.dropped.size > 0 ? ['needsLogin: true'] : []),
      ...(expected === undefined ? [`expect: ${NO_SERVER_ERROR}`] : entry('expect', { status: expected })),
      ...(Object.keys(capture).length > 0 ? entry('capture', capture) : []),
    ];
  });

  const dropped = [...new Set(replayed.flatMap(({ replay }) => [...replay.dropped]))];
  const hint = [
    comment(
      `Credentials were left out (${dropped.join(', ')}). Say who this is, with an identity of the config's \`auth\`:`,
    ),
    comment(`as: ${identities[0] ?? 'admin'}`),
  ];
  return listItem([
    ...entry('name', secrets.mask(name)),
    ...(bug === undefined ? [] : entry('bug', bug)),
    ...(dropped.length > 0 ? hint : []),
    ...(stepLines.length === 1
      ? stepLines.flat()
      : [
          'steps:',
          ...stepLines
            .flatMap((lines, index) => [...(index > 0 ? [''] : []), ...listItem(lines)])
            .map((line) => line && `  ${line}`),
        ]),
  ]);
}
