import { unescape } from 'node:querystring';
import { learnSecretColumns, maskSecretFields } from './secret-fields.js';
import { SecretKeys } from './secret-keys.js';
import { MASK, SecretValues } from './secret-values.js';

const JSON_WEB_TOKEN = /(?<![A-Za-z_-])eyJ[\w-]{5,}\.[\w-]{5,}\.[\w-]*/g;
const PASSWORD_IN_URL = /(:\/\/[^\s/:@"]{0,200}:)([^\s/"]{1,200})@/g;
/** The value is only looked at, because it may hold the next key. */
const SETTING = /(?<![\w-])([\w-]{1,80})["']?: +(?!["']?(?:\{\{|@[\w*]+@))(?=([^\s,{}[\]][^\n,}]{0,4000}))/g;

/**
 * All that a run knows about secrets: the keys that hold them, and the values seen under those keys.
 * A value can appear before it is known to be secret, so text passes `maskFields` as soon as it is
 * recorded, and `maskValues` as late as possible.
 */
export class Secrets {
  readonly #keys: SecretKeys;
  readonly #values = new SecretValues();
  readonly #onLearn: ((value: string) => void) | undefined;

  /** `onLearn` is for a process that must pass its secrets on to the one that writes the report. */
  constructor(redact: readonly string[] = [], onLearn?: (value: string) => void) {
    this.#keys = new SecretKeys(redact);
    this.#onLearn = onLearn;
  }

  readonly add = (value: string): void => {
    this.#values.add(value);
    this.#onLearn?.(value);
  };

  get knowsValues(): boolean {
    return !this.#values.isEmpty;
  }

  isSecretKey(name: string): boolean {
    return this.#keys.has(name);
  }

  /** Both kinds of masking, for text that is shown at once. */
  mask(text: string): string {
    return this.maskValues(this.maskFields(text));
  }

  /** Masks every value learnt so far. */
  maskValues(text: string): string {
    return this.#values.mask(text);
  }

  /** Masks what is secret by its key or its form, and learns those values. */
  maskFields(text: string, mediaType = ''): string {
    if (mediaType.endsWith('/csv')) learnSecretColumns(text, this.#keys, this.add);
    const masked = maskSecretFields(text, this.#keys, this.add);
    // Neither form below can match without one of these. A further form needs its own here.
    if (!masked.includes('eyJ') && !masked.includes('@')) return masked;
    return masked
      .replace(JSON_WEB_TOKEN, MASK)
      .replace(PASSWORD_IN_URL, (_whole, start: string, password: string) => {
        this.add(unescape(password));
        return `${start}${MASK}@`;
      });
  }

  /**
   * As `maskFields`, and also masks an unquoted `password: x`, as logs and YAML have it.
   * Bodies are spared this, because there it starts a message: "password: This value is too short."
   */
  maskLines(text: string, mask: (value: string) => string = () => MASK): string {
    let [masked, copied] = ['', 0];
    for (const { 0: start, 1: key = '', 2: value = '', index } of text.matchAll(SETTING)) {
      if (index < copied || !this.isSecretKey(key)) continue;
      masked += text.slice(copied, index) + start + mask(value);
      copied = index + start.length + value.length;
    }
    return this.maskFields(masked + text.slice(copied));
  }

  /** Masks a header's value, keeping what helps to read it: the scheme, and a cookie's name and attributes. */
  maskHeader(name: string, value: string): string {
    const header = name.toLowerCase();
    if (header === 'cookie') return value.replace(/(?<==)[^;]+/g, this.#hide);
    if (header === 'set-cookie') {
      return value.replace(
        /^([^=;\n]*=)([^;\n]+)/gm,
        (_whole, start: string, secret: string) => start + this.#hide(secret),
      );
    }
    if (!this.isSecretKey(name) || value === '') return this.maskFields(value);
    const [, scheme = '', credentials = value] = /^(Bearer |Basic |Digest |Token )(.+)$/is.exec(value) ?? [];
    if (/^basic/i.test(scheme))
      this.add(
        Buffer.from(credentials, 'base64')
          .toString()
          .replace(/^[^:]*:?/, ''),
      );
    return scheme + this.#hide(credentials);
  }

  /** Masks a value that stands alone under a key, such as a form field. */
  maskEntry(key: string, value: string): string {
    return this.isSecretKey(key) && value !== '' ? this.#hide(value) : this.maskFields(value);
  }

  readonly #hide = (value: string): string => {
    this.add(value);
    this.add(unescape(value.replace(/^"(.*)"$/, '$1')));
    return MASK;
  };
}
