import { extname } from 'node:path';

/** What people upload in tests. A suite names any other type itself. */
const BY_EXTENSION = new Map([
  ['.csv', 'text/csv'],
  ['.gif', 'image/gif'],
  ['.jpeg', 'image/jpeg'],
  ['.jpg', 'image/jpeg'],
  ['.json', 'application/json'],
  ['.pdf', 'application/pdf'],
  ['.png', 'image/png'],
  ['.svg', 'image/svg+xml'],
  ['.txt', 'text/plain'],
  ['.webp', 'image/webp'],
  ['.xml', 'application/xml'],
  ['.zip', 'application/zip'],
]);

export function mediaTypeOfFile(path: string): string {
  return BY_EXTENSION.get(extname(path).toLowerCase()) ?? 'application/octet-stream';
}
