import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { Contract } from '../contract.js';
import type { Stage } from '../stage/stage.js';

const ACCEPT = 'application/vnd.openapi+json, application/json, application/yaml, */*;q=0.1';
const TIME_TO_ANSWER_MS = 60_000;

/** The contract that the config's `openapi` names: a file, or else a path on the stage's app. */
export async function contractOf(
  config: Config,
  stage: Stage,
  signal: AbortSignal,
): Promise<Contract | undefined> {
  const { openapi } = config.settings;
  if (openapi === undefined) return undefined;
  const namedAt = config.file.positionOf(['openapi']);
  if (stage.baseUrl === '') {
    throw new UserError('a contract needs to know which API it is about', {
      position: namedAt,
      fix: 'set `app` or `baseUrl`, or pass --base-url',
    });
  }
  const fetchText = async (url: string): Promise<string> => {
    const inTime = AbortSignal.any([signal, AbortSignal.timeout(TIME_TO_ANSWER_MS)]);
    const { response } = await stage.send({ method: 'GET', url, headers: { Accept: ACCEPT } }, inTime);
    if (response?.status === 200) return response.body.text;
    const reason = response ? `it answered ${response.status}` : 'no response came';
    throw new UserError(`cannot get the contract with GET ${new URL(url).pathname}: ${reason}`, {
      position: namedAt,
    });
  };
  const basePath = new URL(stage.baseUrl).pathname.replace(/\/$/, '');
  const { loadContract } = await import('../contract.js');
  return loadContract(contractFileOf(config) ?? stage.baseUrl + openapi, { namedAt, basePath, fetchText });
}

/** The contract's file, unless there is no contract or the app serves it. */
export function contractFileOf({ settings: { openapi }, folder }: Config): string | undefined {
  if (openapi === undefined) return undefined;
  const path = resolve(folder, openapi);
  return openapi.startsWith('/') && !existsSync(path) ? undefined : path;
}
