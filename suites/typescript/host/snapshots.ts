import { existsSync } from 'node:fs';
import { Attempt } from './attempt.js';
import { Misuse } from './channel.js';
import type { Internal } from './pactum-internals.js';

const isUnderMutant = (): boolean => Attempt.running('a snapshot').patienceMs !== Infinity;

/** Pactum writes whatever response it gets to a snapshot that is missing or to be updated, and passes. */
export function guardSnapshots(internal: Internal): void {
  const files = internal('./helpers/file.utils');
  const { getSnapshotFile, saveSnapshot } = files;
  const unsaved = new Set<string>();
  files.saveSnapshot = (name, json) => (isUnderMutant() ? void unsaved.add(name) : saveSnapshot(name, json));
  files.getSnapshotFile = (name, json) => {
    if (unsaved.delete(name)) return json;
    const path = `${internal('./config').snapshot.dir}/${name}.json`;
    if (existsSync(path)) return getSnapshotFile(name, json);
    if (!/^(|0|false)$/i.test(process.env.CI ?? ''))
      throw new Misuse(
        `there is no snapshot ${path} to compare with: run the test outside CI, and commit it`,
      );
    return isUnderMutant() ? json : getSnapshotFile(name, json);
  };
}
