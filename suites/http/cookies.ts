import type { CookieJar } from 'tough-cookie';
import type { Exchange } from '../../core/exchange.js';

/** The cookies of one visitor, kept as a browser keeps them. */
export class Cookies {
  #jar: CookieJar | undefined;

  /** Takes in what the exchange's response sets. */
  async keep({ request, response }: Exchange): Promise<void> {
    const lines = response?.headers['set-cookie'];
    if (lines === undefined) return;
    // Most APIs set no cookie, and never load the library.
    const { CookieJar } = await import('tough-cookie');
    this.#jar ??= new CookieJar();
    for (const line of lines.split('\n')) this.#jar.setCookieSync(line, request.url, { ignoreError: true });
  }

  /** The value of the `Cookie` header for a URL. Empty when there is none to send. */
  headerFor(url: string): string {
    return this.#jar?.getCookieStringSync(url) ?? '';
  }
}
