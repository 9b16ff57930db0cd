import type { Ignorer, NodePath } from '@stryker-mutator/api/ignore';

const LOOPBACK = /^(127\.0\.0\.1|localhost|::1)$/;

/** The little that is used of Babel's nodes. */
interface Node {
  type: string;
  name?: string;
  value?: Node | string;
  operator?: string;
  left?: Node;
  object?: Node;
  property?: Node;
  callee?: Node;
  arguments?: Node[];
  expression?: Node;
  properties?: Node[];
}

/**
 * Spares what ties the app to its stage. As `&&`, `process.env.DATABASE_PATH ?? '/srv/dev.sqlite'` would send
 * the tests' writes to real data, and without its `'127.0.0.1'` the app would listen on every interface.
 */
export const wiringIgnorer: Ignorer = {
  shouldIgnore(path: NodePath): string | undefined {
    const { node } = path as { node: Node };
    if (isFallback(node)) return 'the fallback of an environment variable may be a real database or service';
    const values =
      node.type === 'ObjectExpression' ? (node.properties ?? []).map(({ value }) => value) : [node];
    return values.some(isLoopback) ? 'without this address the app may listen on every interface' : undefined;
  },
};

const isFallback = ({ type, operator, left }: Node): boolean =>
  type === 'LogicalExpression' &&
  operator !== '&&' &&
  left !== undefined &&
  (isVariable(left) || isFallback(left));

/** `process.env.NAME`, `process.env['NAME']` or `env.NAME`, also in a cast or a call, as in `env.NAME?.trim()`. */
const isVariable = ({ object, callee, expression, arguments: given = [] }: Node): boolean =>
  (object?.property ?? object)?.name === 'env' ||
  [object, callee, expression, ...given].some((part) => part !== undefined && isVariable(part));

const isLoopback = (node: Node['value']): boolean =>
  typeof node === 'object' &&
  node.type === 'StringLiteral' &&
  typeof node.value === 'string' &&
  LOOPBACK.test(node.value);
