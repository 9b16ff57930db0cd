import type { Secrets } from '../../core/redaction/secrets.js';
import { PLACEHOLDER } from '../../core/redaction/postman-secrets.js';
import type { Field } from '../../core/postman-parts.js';

/** A placeholder that is all of a quoted string or of a parameter's value. */
const WHOLE_PLACEHOLDER = /"\{\{[^{}"]{1,200}\}\}"|(?<=[=:])\{\{[^{}]{1,200}\}\}(?![^\s&"@])/g;
const NAME_AND_VALUE =
  /(?<![\w-])([\w-]{1,80})([*`]{0,2}:[*]{0,2} `?)((?:Bearer |Basic |Token )?[^\s`"'<{[][^\s`]{5,})/g;
const TYPE_NAME = /^(string|number|integer|boolean|object|required|optional)\b/i;
const SET_ASIDE = /<\uE000(\d+)>/g;

/** Masks secrets in a collection's examples, but not `{{token}}`: that tells the reader what to send. */
export class ExampleMask {
  readonly #secrets: Secrets;

  constructor(secrets: Secrets) {
    this.#secrets = secrets;
  }

  text(text: string): string {
    const kept: string[] = [];
    // The stand-in is nothing that a secret key could have as its value.
    const rest = text.replace(WHOLE_PLACEHOLDER, (placeholder) => `<\uE000${kept.push(placeholder) - 1}>`);
    return this.#secrets
      .mask(rest)
      .replace(SET_ASIDE, (whole, index: string) => kept[Number(index)] ?? whole);
  }

  /** Prose and comments, where an example may also be a bare `Authorization: Bearer abc` line. */
  prose(text: string): string {
    const inExample = (whole: string, name: string, separator: string, value: string): string => {
      // "password: required" describes a field. A value in code quotes, or with a digit, is an example.
      const isValue =
        /^(Bearer|Basic|Token) |[\d=]/.test(value) || (separator.endsWith('`') && !TYPE_NAME.test(value));
      return isValue ? name + separator + this.#value(name, value) : whole;
    };
    return this.text(text.replace(NAME_AND_VALUE, inExample));
  }

  field(field: Field): Field {
    const { name, value, description } = field;
    return {
      ...field,
      name: this.text(name),
      value: this.#value(name, value),
      description: this.prose(description),
    };
  }

  #value(name: string, value: string): string {
    if (!this.#secrets.isSecretKey(name)) return this.text(value);
    const literal = value.replace(PLACEHOLDER, '').replace(/^(Bearer|Basic|Token) /i, '');
    return literal.trim() === '' ? value : this.#secrets.maskValues(this.#secrets.maskHeader(name, value));
  }
}
