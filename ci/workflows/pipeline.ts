import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { stringify } from 'yaml';
import { DEFAULT_CONFIG_FILE, type Config } from '../../core/config.js';
import { displayPath } from '../../core/source-file.js';

export const SHARD_COUNT = 3;
/** Low enough for a young suite. The workflow says to raise it. */
const FIRST_MINIMUM = 50;

/** What a workflow does, whichever service runs it. Commands are ready to stand in YAML. */
export interface Pipeline {
  install: string[];
  usesPhp: boolean;
  runShard(index: string): string;
  /** Absent for an API that already runs: its data is not ours to go over again and again. */
  mutate: string | undefined;
  merge: string;
  /** Where the jobs leave what is merged, and where the reports go. */
  parts: string;
  out: string;
}

const NODE_INSTALLS = [
  { lock: 'pnpm-lock.yaml', commands: ['corepack enable', 'pnpm install --frozen-lockfile'] },
  { lock: 'yarn.lock', commands: ['corepack enable', 'yarn install'] },
  { lock: 'package-lock.json', commands: ['npm ci'] },
];

/** For a workflow that runs in the working folder. */
export function pipelineOf({ settings, folder, file }: Config, outFolder: string): Pipeline {
  const configPath = displayPath(file.source.path);
  const out = displayPath(outFolder);
  const parts = posix.join(out, 'parts');
  const indenture = (words: string): string =>
    yamlText(
      `npx indenture ${words}${configPath === DEFAULT_CONFIG_FILE ? '' : ` --config ${shellWord(configPath)}`}`,
    );
  const usesPhp = existsSync(join(folder, 'composer.json'));
  const inFolder = displayPath(folder) === '.' ? '' : ` --working-dir ${shellWord(displayPath(folder))}`;
  const install = [
    ...(usesPhp ? [`composer install --no-interaction --no-progress${inFolder}`] : []),
    ...(NODE_INSTALLS.find(({ lock }) => existsSync(lock))?.commands ?? ['npm install']),
  ];
  const gates = [
    settings.openapi === undefined ? '' : ` --min-coverage ${FIRST_MINIMUM}`,
    settings.app ? ` --min-score ${FIRST_MINIMUM}` : '',
  ].join('');
  const outFlag = out === 'reports' ? '' : ` --out ${shellWord(out)}`;
  return {
    install: install.map(yamlText),
    usesPhp,
    runShard: (index) =>
      indenture(
        `run --shard ${index}/${SHARD_COUNT} --reporter none --out ${shellWord(parts)}/shard-${index}`,
      ),
    mutate: settings.app && indenture(`mutate --out ${shellWord(parts)}/mutation`),
    merge: indenture(`report ${shellWord(parts)} --reporter html,junit${gates}${outFlag}`),
    parts,
    out,
  };
}

export function yamlText(text: string): string {
  return stringify(text, { lineWidth: 0, blockQuote: false }).trimEnd();
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
