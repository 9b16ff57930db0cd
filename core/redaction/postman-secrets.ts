import { isPlainObject, own } from '../json.js';
import { itemsIn } from '../postman-collection.js';
import type { PostmanAuth, PostmanItem } from '../postman-shapes.js';
import type { Secrets } from './secrets.js';
import { groupBy } from '../grouping.js';
import {
  bodyOf,
  fieldsOf,
  headerFields,
  plainText,
  queryFields,
  requestOf,
  type Field,
} from '../postman-parts.js';

export const PLACEHOLDER = /\{\{([^{}]{1,200})\}\}/g;

/** Auth parameters that are secret without a name that says so. `value` is an API key's. */
const SECRET_PARAMETERS = new Set(['value', 'consumerKey', 'code_verifier', 'verifier']);
/** Auth parameters that only configure, whatever their names say. */
const SETTING_PARAMETER = /^(addTokenTo|useBrowser|is[A-Z]|show|tokenRequestParams)/;
/** What Postman escapes in a path, in a query, and in a parameter that its auth adds. */
const ESCAPED_IN_URL = [/[^!-~]|["<>`{}]/gu, /[^!-~]|["<>']/gu, /[^!-~]|["<>'#&]/gu];

/** Teaches `secrets` one value, also as Postman writes it into a URL. */
export function learnSecret(value: string, secrets: Secrets): void {
  secrets.maskHeader('authorization', value);
  const escape = (text: string): string =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
  for (const escaped of ESCAPED_IN_URL) secrets.add(value.replace(escaped, escape));
}

/**
 * Teaches `secrets` what a collection declares as secret: variables by their type or name, the values
 * of its auth, and the variables that those values and secret headers are filled from.
 * Gives the names of those variables, since a script may give them other values.
 */
export function learnCollectionSecrets(
  root: PostmanItem,
  more: readonly Field[],
  secrets: Secrets,
): Set<string> {
  const items = [...itemsIn(root)];
  const variables = [...more, ...items.flatMap(({ variable }) => fieldsOf(variable))];
  const byName = groupBy(variables, ({ name }) => name);
  const seen = new Set<string>();
  const secretNames = new Set(variables.filter(({ isSecret }) => isSecret).map(({ name }) => name));
  const learn = (value: string): void => {
    if (seen.has(value)) return;
    seen.add(value);
    const names = Array.from(value.matchAll(PLACEHOLDER), ([, name = '']) => name);
    if (names.length === 0) learnSecret(value, secrets);
    for (const name of names) {
      secretNames.add(name);
      for (const variable of byName.get(name) ?? []) learn(variable.value);
    }
  };

  for (const { name, value, isSecret } of variables) if (isSecret || secrets.isSecretKey(name)) learn(value);
  for (const item of items) {
    const saved = (item.response ?? []).map((response) =>
      typeof response === 'object' ? response?.originalRequest : undefined,
    );
    for (const value of authSecrets(item.auth, secrets)) learn(value);
    for (const request of [item.request, ...saved].map(requestOf)) {
      for (const value of authSecrets(request.auth, secrets)) learn(value);
      const body = bodyOf(request);
      const form = body && 'fields' in body ? body.fields : [];
      const inPath = typeof request.url === 'object' ? fieldsOf(request.url?.variable) : [];
      for (const { name, value } of [
        ...headerFields(request.header),
        ...queryFields(request.url),
        ...inPath,
        ...form,
      ])
        if (secrets.isSecretKey(name)) learn(value);
    }
  }
  return secretNames;
}

function authSecrets(auth: PostmanAuth | null | undefined, secrets: Secrets): string[] {
  // Postman also keeps the parameters of types that were chosen earlier.
  return Object.values<unknown>(auth ?? {})
    .flatMap((parameters): unknown[] =>
      isPlainObject(parameters)
        ? Object.entries(parameters).map(([key, value]) => ({ key, value }))
        : [parameters].flat(),
    )
    .filter(isPlainObject)
    .filter((parameter) => {
      const key = plainText(own(parameter, 'key'));
      return SECRET_PARAMETERS.has(key) || (secrets.isSecretKey(key) && !SETTING_PARAMETER.test(key));
    })
    .map((parameter) => plainText(own(parameter, 'value')));
}
