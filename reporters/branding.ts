import { resolve } from 'node:path';
import type { Config } from '../core/config.js';
import type { RunInfo } from '../core/results.js';
import { readUserBytes } from '../core/source-file.js';
import { decodeText } from '../core/text-encoding.js';

const MAX_LOGO_MEGABYTES = 2;
const LOGO_SETTING = ['report', 'logo'];

const SIGNATURES = [
  { type: 'image/png', start: /^\x89PNG/ },
  { type: 'image/jpeg', start: /^\xff\xd8\xff/ },
  { type: 'image/gif', start: /^GIF8/ },
  { type: 'image/webp', start: /^RIFF.{4}WEBP/s },
];

/**
 * The title, client and logo of the config's `report`, with the logo as a `data:` URL.
 *
 * @example const run = { id, name, startedAt, durationMs, ...brandingOf(config) };
 */
export function brandingOf(config: Config): Pick<RunInfo, 'title' | 'client' | 'logo'> {
  const { title, client, logo } = config.settings.report ?? {};
  return {
    ...(title !== undefined && { title }),
    ...(client !== undefined && { client }),
    ...(logo !== undefined && { logo: logoUrl(logo, config) }),
  };
}

function logoUrl(name: string, { folder, file }: Config): string {
  const bytes = readUserBytes(resolve(folder, name), file.positionOf(LOGO_SETTING));
  if (bytes.length > MAX_LOGO_MEGABYTES * 2 ** 20) {
    throw file.error(LOGO_SETTING, `the logo is larger than the limit of ${MAX_LOGO_MEGABYTES} MB`, {
      fix: 'scale it down: it is shown 48 pixels high',
    });
  }
  const start = bytes.toString('latin1', 0, 12);
  const type = SIGNATURES.find((signature) => signature.start.test(start))?.type;
  if (type === undefined && !/<svg[\s>]/.test(decodeText(bytes)))
    throw file.error(LOGO_SETTING, `${name} is not an SVG, PNG, JPEG, GIF or WebP image`);
  return `data:${type ?? 'image/svg+xml'};base64,${bytes.toString('base64')}`;
}
