import { join } from 'node:path';
import type { Settings } from '../../core/config-shape.js';
import type { Json } from '../../core/json.js';
import { freePort } from './ports.js';

/** Where the parts of one stage are. */
export interface Addresses {
  baseUrl: string;
  /** Absent when the API already runs. */
  port?: number;
  servicePorts: Map<string, number>;
  /** Absent when the stage has no SQLite file. */
  databasePath?: string;
}

/** Why a stage has no SQLite file under these settings, where it has none. */
export function whyNoDatabase({ app, database }: Settings): string | undefined {
  if (!app) return 'an API that already runs, at `baseUrl`, has a database of its own';
  if (database?.reset !== undefined) return '`database.reset` takes the place of that file';
  return database ? undefined : 'the config has no `database.schema` or `database.migrate`';
}

export async function allocateAddresses(settings: Settings, folder: string): Promise<Addresses> {
  const { app, baseUrl = '' } = settings;
  if (!app) return { baseUrl: normalised(baseUrl), servicePorts: new Map() };
  const port = await freePort();
  const servicePorts = new Map<string, number>();
  for (const name of Object.keys(app.services ?? {})) servicePorts.set(name, await freePort());
  const databasePath =
    whyNoDatabase(settings) === undefined ? join(folder, `stage-${port}.sqlite`) : undefined;
  return { baseUrl: loopbackUrl(port), port, servicePorts, databasePath };
}

/** As requests will spell it. Empty for a run whose collections name their own hosts. */
const normalised = (url: string): string => url && new URL(url).href.replace(/\/+$/, '');

const loopbackUrl = (port: number): string => `http://127.0.0.1:${port}`;

/** The addresses by the names that placeholders use. */
export function valuesOf(
  { baseUrl, port, servicePorts, databasePath }: Addresses,
  stubPorts: ReadonlyMap<string, number>,
): Map<string, Json> {
  const values = new Map<string, Json>([['baseUrl', baseUrl]]);
  if (port !== undefined) values.set('app.port', port);
  if (databasePath !== undefined) values.set('database.path', databasePath);
  for (const [name, servicePort] of servicePorts) {
    values.set(`services.${name}.port`, servicePort).set(`services.${name}.url`, loopbackUrl(servicePort));
  }
  for (const [name, stubPort] of stubPorts)
    values.set(`stubs.${name}.port`, stubPort).set(`stubs.${name}.url`, loopbackUrl(stubPort));
  return values;
}
