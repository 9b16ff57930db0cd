import { randomBytes } from 'node:crypto';
import type { Context } from 'hono';
import { jwtVerify, SignJWT } from 'jose';
import { one } from './database.js';
import { Problem } from './problems.js';

export interface User {
  id: number;
  email: string;
  password: string;
  name: string;
  /** A JSON list. */
  roles: string;
}

const key = process.env.JWT_SECRET ? Buffer.from(process.env.JWT_SECRET) : randomBytes(32);

export const rolesOf = (user: User): string[] => JSON.parse(user.roles) as string[];
export const isAdmin = (user: User): boolean => rolesOf(user).includes('ROLE_ADMIN');
export const accessDenied = (): Problem => new Problem(403, 'Access Denied.');

export function tokenFor(user: User): Promise<string> {
  return new SignJWT({ roles: rolesOf(user) })
    .setProtectedHeader({ alg: 'HS256' })
    .setSubject(user.email)
    .setExpirationTime('1h')
    .sign(key);
}

export async function requireUser(c: Context): Promise<User> {
  const token = c.req.header('Authorization')?.replace(/^Bearer /, '');
  if (token === undefined) throw new Problem(401, 'JWT Token not found');
  const verified = await jwtVerify(token, key).catch(() => undefined);
  const user = verified && one<User>('SELECT * FROM user WHERE email = ?', verified.payload.sub);
  if (!user) throw new Problem(401, 'Invalid JWT Token');
  return user;
}

export async function requireAdmin(c: Context): Promise<void> {
  if (!isAdmin(await requireUser(c))) throw accessDenied();
}
