const SECRET_WORD =
  /(password|passwd|passphrase|secret|token|credential|apikey|sessid|sessionid)s?$|^(jwt|pwd|csrf|xsrf|authorization|cookie)$/;
const SECRET_PAIR = /\b((api|private|access|auth|subscription) key|session id)$/;
/** `token_type` and `passwordChangedAt` are about a secret, and are none. */
const HARMLESS_ENDING =
  /^(type|at|in|count|length|url|uri|endpoint|expires|expiry|ttl|lifetime|policy|link|name|status)$/;
const STEMS = 'passw|passphrase|secret|token|credential|key|sess|jwt|pwd|srf|authorization|cookie';

const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\d+/gu) ?? [];

/** Knows which keys, headers and parameters hold secrets, however their words are joined. */
export class SecretKeys {
  readonly #configured: string[];
  readonly #stems: RegExp;

  constructor(configured: readonly string[]) {
    const words = configured.map(wordsOf).filter(({ length }) => length > 0);
    this.#configured = words.map((key) => key.join(''));
    this.#stems = new RegExp([STEMS, ...words.map(([first]) => first)].join('|'), 'i');
  }

  /** A quick way to pass over the many texts that name no secret key. */
  mayBeIn(text: string): boolean {
    return this.#stems.test(text);
  }

  has(name: string): boolean {
    if (!this.mayBeIn(name)) return false;
    if (this.isConfigured(name)) return true;
    const words = wordsOf(name);
    if (HARMLESS_ENDING.test(words.at(-1) ?? '')) return false;
    return words.some((word) => SECRET_WORD.test(word)) || SECRET_PAIR.test(words.join(' '));
  }

  /** Whether the name is, or ends in, one of the user's `redact` keys: `iban` covers `payer[iban]` and `payerIban`. */
  isConfigured(name: string): boolean {
    const words = wordsOf(name);
    return words.some((_word, start) => this.#configured.includes(words.slice(start).join('')));
  }
}
