import { STATUS_CODES } from 'node:http';
import type { Context } from 'hono';
import { z } from 'zod';

interface Violation {
  propertyPath: string;
  message: string;
}

/** An answer other than success, written as API Platform writes it. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly violations?: Violation[],
  ) {
    super(detail);
  }
}

export const notFound = (): Problem => new Problem(404, 'Not Found');

export function invalid(...violations: Violation[]): Problem {
  const lines = violations.map(({ propertyPath, message }) => `${propertyPath}: ${message}`);
  return new Problem(422, lines.join('\n'), violations);
}

export function problemResponse(error: Error): Response {
  if (!(error instanceof Problem)) console.error(error);
  const { status, message, violations } =
    error instanceof Problem ? error : new Problem(500, 'Internal Server Error');
  const body = {
    '@type': violations ? 'ConstraintViolationList' : 'hydra:Error',
    status,
    title: STATUS_CODES[status],
    detail: message,
    violations,
  };
  return Response.json(body, { status, headers: { 'Content-Type': 'application/problem+json' } });
}

const BLANK = 'This value should not be blank.';

/** Zod's rules with the messages of Symfony's validator. */
export const rules = {
  text: z.string(BLANK).trim().min(1, BLANK).max(100, 'This value is too long.'),
  positive: z.int('This value should be of type integer.').positive('This value should be positive.'),
  object: <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape, 'This value should not be null.'),
};

export async function readBody<Value>(c: Context, schema: z.ZodType<Value>): Promise<Value> {
  const body: unknown = await c.req.json().catch(() => {
    throw new Problem(400, 'Syntax error');
  });
  const { data, error } = schema.safeParse(body);
  if (!error) return data;
  throw invalid(
    ...error.issues.map(({ path, message }) => ({ propertyPath: z.core.toDotPath(path), message })),
  );
}
