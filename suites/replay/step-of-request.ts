import { isJsonMediaType } from '../../core/exchange.js';
import { isJsonObject, own, setOwn, stringifyJson, tryParseJson, type Json } from '../../core/json.js';
import { MASK } from '../../core/redaction/secret-values.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { LiteralText, type Template, type TemplateObject } from '../../core/template.js';
import type { Captures } from './captures.js';
import { readMultipart } from './multipart.js';
import { isNoise } from './noise.js';
import { headerIn, targetOf, type ReportedPart, type ReportedRequest } from './reported-request.js';

const STAND_IN = 'not-the-reported-secret';

export interface Conversion {
  secrets: Secrets;
  captures: Captures;
  /** The path of the config's `baseUrl`, which a suite leaves out. */
  basePath: string;
}

/** The keys of a step that repeats a reported request on the app under test. */
export class ReplayedRequest {
  readonly keys: TemplateObject;
  readonly notes: string[];
  /** The names of what held credentials. */
  readonly dropped = new Set<string>();
  readonly #conversion: Conversion;

  constructor(reported: ReportedRequest, conversion: Conversion) {
    this.#conversion = conversion;
    this.notes = [...reported.notes];
    if (reported.hasLogin === true || /^\w+:\/\/[^/]*@/.test(reported.url)) this.dropped.add('the login');
    const request = `${reported.method} ${this.#target(reported.url)}`;
    const content = this.#content(reported);
    const headers = this.#headers(reported, 'form' in content || 'multipart' in content);
    this.keys = {
      request,
      ...(Object.keys(headers).length > 0 && { headers }),
      ...content,
      ...(reported.followsRedirects === true && { followRedirects: true }),
    };
  }

  #target(url: string): string {
    const { basePath, captures } = this.#conversion;
    const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(targetOf(url)) ?? [];
    const kept = query
      .split('&')
      .filter((pair) => pair !== '' && !this.#drops([...new URLSearchParams(pair).keys()].join()));
    const written = this.#withoutSecrets(kept.length > 0 ? `${path}?${kept.join('&')}` : path);
    // Escaped, braces cannot be a placeholder.
    const target = captures.inTarget(written.replace(/[{}\s\p{Cc}]/gu, encodeURIComponent));
    return target.startsWith(`${basePath}/`) ? target.slice(basePath.length) : target;
  }

  #headers({ headers, method }: ReportedRequest, isTypeImplied: boolean): TemplateObject {
    const kept: TemplateObject = {};
    for (const [name, value] of headers) {
      if (
        !/^[\w!#$%&'*+.^`|~-]+$/.test(name) ||
        isNoise(name, value, method) ||
        (isTypeImplied && /^content-type$/i.test(name))
      )
        continue;
      if (this.#drops(name)) this.#conversion.secrets.maskHeader(name, value);
      else setOwn(kept, name, this.#text(value));
    }
    return kept;
  }

  #content(reported: ReportedRequest): TemplateObject {
    const { body } = reported;
    const type = headerIn(reported, 'content-type') ?? '';
    const parts =
      reported.parts ??
      (body === undefined || !/^multipart\/form-data/i.test(type) ? undefined : readMultipart(body, type));
    if (parts) return { multipart: this.#fields(parts) };
    if (body === undefined) return {};
    const mediaType = type.replace(/;.*/s, '').trim().toLowerCase();
    const json = isJsonMediaType(mediaType) || mediaType === '' ? faithfulJson(body) : undefined;
    if (json !== undefined) return { json: this.#json(json, '') };
    const fields = mediaType === 'application/x-www-form-urlencoded' ? faithfulForm(body) : undefined;
    return fields ? { form: this.#fields(fields) } : { body: this.#text(body) };
  }

  #fields(parts: readonly ReportedPart[]): TemplateObject {
    const fields: TemplateObject = {};
    for (const part of parts) {
      if ('file' in part)
        this.notes.push(
          `the upload ${part.file} is empty here: put the file beside the suite, and remove \`content\``,
        );
      const value =
        'file' in part
          ? { file: part.file, ...(part.type !== undefined && { type: part.type }), content: '' }
          : this.#json(part.value, part.name);
      const earlier = own(fields, part.name);
      setOwn(fields, part.name, earlier === undefined ? value : [earlier, value].flat());
    }
    return fields;
  }

  #json(value: Json, key: string): Template {
    if (Array.isArray(value)) return value.map((item) => this.#json(item, key));
    if (isJsonObject(value)) {
      const isSecret = this.#conversion.secrets.isSecretKey(key);
      return Object.fromEntries(
        Object.entries(value).map(([name, item]) => [name, this.#json(item, isSecret ? key : name)]),
      );
    }
    if (value === null || typeof value === 'boolean' || value === '') return value;
    if (this.#drops(key)) return STAND_IN;
    return (
      this.#conversion.captures.placeholderFor(value, key, true) ??
      (typeof value === 'string' ? this.#text(value) : value)
    );
  }

  #text(written: string): Template {
    const text = this.#withoutSecrets(written);
    return text.includes('{{') ? new LiteralText(text) : text;
  }

  #withoutSecrets(text: string): string {
    const masked = this.#conversion.secrets.mask(text);
    if (masked === text) return text;
    this.dropped.add('a secret');
    return masked.replaceAll(MASK, STAND_IN);
  }

  #drops(name: string): boolean {
    const isSecret = this.#conversion.secrets.isSecretKey(name);
    if (isSecret) this.dropped.add(name);
    return isSecret;
  }
}

/** The value, where `json:` would send the same. Twice the same key, say, may be what the report is about. */
function faithfulJson(text: string): Json | undefined {
  const value = tryParseJson(text);
  if (value === undefined) return undefined;
  const keysIn = (json: string): string[] =>
    (json.match(/"[^"\\]*(?:\\.[^"\\]*)*"\s*:?/g) ?? []).filter((token) => token.endsWith(':'));
  const keys = keysIn(text);
  return keys.length === keysIn(stringifyJson(value)).length && !keys.some((key) => key.includes('{{'))
    ? value
    : undefined;
}

function faithfulForm(text: string): ReportedPart[] | undefined {
  if (!/^[\w.%[\]+-]+=[^&]*(&[\w.%[\]+-]+=[^&]*)*$/.test(text) || /%(?![\da-f]{2})/i.test(text))
    return undefined;
  const fields = Array.from(new URLSearchParams(text), ([name, value]) => ({ name, value }));
  return fields.some(({ name, value }) => name.includes('{{') || (name + value).includes('\uFFFD'))
    ? undefined
    : fields;
}
