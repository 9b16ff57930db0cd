import { createReadStream, existsSync, realpathSync, statSync, type ReadStream, type Stats } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../../core/errors.js';
import type { Order } from '../protocol.js';

/** What postman-runtime reads uploads with. */
interface FileResolver {
  stat(name: string, done: (error: unknown, stats?: Stats) => void): void;
  createReadStream(name: string): ReadStream;
}

/** Newman's own follows a link out of the folder, and only warns before it sends the request without its file. */
export function uploadReader(
  { root, folders }: Order['uploads'],
  fail: (problem: string) => void,
): FileResolver {
  const locate = (name: string): string => {
    const found = folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
    if (found === undefined) throw new Error('there is no such file');
    const path = realpathSync(found);
    const fromRoot = relative(realpathSync(root), path);
    if (fromRoot.split(sep)[0] === '..' || isAbsolute(fromRoot)) throw new Error('it is outside the project');
    if (!statSync(path).isFile()) throw new Error('it is not a file');
    return path;
  };
  return {
    stat(name, done) {
      let stats: Stats;
      try {
        stats = statSync(locate(name));
      } catch (error) {
        fail(`cannot upload ${name}: ${messageOf(error)}`);
        done(error);
        return;
      }
      done(null, stats);
    },
    createReadStream: (name) => createReadStream(locate(name)),
  };
}
