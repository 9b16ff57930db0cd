import type { JsonObject } from '../../core/json.js';
import type { Mismatch } from '../mismatch.js';
import { objectOf } from './documents.js';

/** The entry of `content` for a media type: its own, else that of a range such as `image/*`. */
export function contentFor(content: JsonObject, mediaType: string): JsonObject | undefined {
  const entries = Object.entries(content);
  for (const wanted of [mediaType, mediaType.replace(/\/.*/s, '/*'), '*/*']) {
    const entry = entries.find(([written]) => written.replace(/;.*/s, '').trim().toLowerCase() === wanted);
    if (entry) return objectOf(entry[1]);
  }
  return undefined;
}

export function undocumentedType(content: JsonObject, mediaType: string): Mismatch {
  return {
    path: ['content-type'],
    message:
      mediaType === '' ? 'the content type is missing' : 'the contract does not list this content type',
    expected: Object.keys(content).join(' or '),
    isPattern: true,
    actual: mediaType === '' ? undefined : mediaType,
  };
}

export const isJsonLd = (mediaType: string): boolean => mediaType === 'application/ld+json';
