import type { ReportedPart } from './reported-request.js';

/** The fields of a multipart body as browsers copy it, without the content of files. Nothing if it is not one. */
export function readMultipart(body: string, contentType: string): ReportedPart[] | undefined {
  const boundary = /boundary="?([^";]+)/i.exec(contentType)?.[1];
  const sections = boundary === undefined ? [] : body.split(`--${boundary}`).slice(1, -1);
  const parts = sections.map((section): ReportedPart | undefined => {
    const [, head = '', value = ''] = /^\r?\n([^]*?)\r?\n\r?\n([^]*?)(?:\r?\n)?$/.exec(section) ?? [];
    const [name, file] = ['name', 'filename'].map(
      (key) => new RegExp(`[; ]${key}="([^"]*)"`, 'i').exec(head)?.[1],
    );
    if (name === undefined) return undefined;
    return file === undefined
      ? { name, value }
      : { name, file, type: /^content-type: *(.*)/im.exec(head)?.[1]?.trim() };
  });
  return parts.length > 0 && parts.every((part) => part !== undefined) ? parts : undefined;
}
