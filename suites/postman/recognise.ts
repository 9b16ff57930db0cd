import { closeSync, openSync, readSync } from 'node:fs';
import { isPostmanCollection } from '../../core/postman-collection.js';
import { readSourceFile } from '../../core/source-file.js';
import { decodeText } from '../../core/text-encoding.js';

const COLLECTION_NAME = /(^|[.\\/])postman_collection(\.json)?$/i;
const POSTMANS_MARK = /"_postman_id"\s*:|"schema"\s*:\s*"[^"]*postman\.com\\?\/json/;
/** An expected response may have a list called `item` or `requests` too, but hardly these keys with it. */
const REQUESTS = [/"request"\s*:\s*(\{|"(\{\{|http))/, /"(folders|order)"\s*:\s*\[/];
const START_BYTES = 256;

/** Whether a file is a collection, or is meant as one: a broken one must be an error, and not be passed over. */
export function isCollectionFile(path: string): boolean {
  if (COLLECTION_NAME.test(path)) return true;
  const text = jsonMapIn(path);
  if (text === undefined) return false;
  const isMarked = POSTMANS_MARK.test(text);
  if (!isMarked && !(text.includes('"url"') || text.includes('"request"'))) return false;
  try {
    return isPostmanCollection(JSON.parse(text)) && (isMarked || REQUESTS.some((keys) => keys.test(text)));
  } catch {
    return isMarked;
  }
}

/** Looks at the start first, since large uploads lie beside the suites too. */
function jsonMapIn(path: string): string | undefined {
  const start = Buffer.alloc(START_BYTES);
  try {
    const file = openSync(path, 'r');
    const length = readSync(file, start);
    closeSync(file);
    return /^\s*\{/.test(decodeText(start.subarray(0, length))) ? readSourceFile(path).text : undefined;
  } catch {
    return undefined;
  }
}
