import { Hono } from 'hono';
import { z } from 'zod';
import { one, run } from './database.js';
import { collection, item, type Resource } from './hydra.js';
import { hashPassword, isPasswordOf } from './passwords.js';
import { invalid, notFound, Problem, readBody, rules } from './problems.js';
import {
  accessDenied,
  isAdmin,
  requireAdmin,
  requireUser,
  rolesOf,
  tokenFor,
  type User,
} from './security.js';

const TOO_SHORT = 'This value is too short. It should have 10 characters or more.';

const login = rules.object({ email: rules.text, password: z.string() });
const registration = rules.object({
  email: z.email('This value is not a valid email address.'),
  name: rules.text,
  password: z.string(TOO_SHORT).min(10, TOO_SHORT),
});

const userWith = (email: string): User | undefined => one<User>('SELECT * FROM user WHERE email = ?', email);

function findUser(id: string | number): User {
  const user = one<User>('SELECT * FROM user WHERE id = ?', id);
  if (!user) throw notFound();
  return user;
}

function show(user: User): Resource {
  return {
    '@id': `/users/${user.id}`,
    '@type': 'User',
    email: user.email,
    name: user.name,
    roles: rolesOf(user),
  };
}

export const users = new Hono()
  .post('/login', async (c) => {
    const { email, password } = await readBody(c, login);
    const user = userWith(email);
    if (!user || !isPasswordOf(user.password, password)) throw new Problem(401, 'Invalid credentials.');
    return c.json({ token: await tokenFor(user) });
  })
  .post('/users', async (c) => {
    const { email, name, password } = await readBody(c, registration);
    if (userWith(email)) throw invalid({ propertyPath: 'email', message: 'This value is already used.' });
    const sql = `INSERT INTO user (email, name, password, roles) VALUES (?, ?, ?, '["ROLE_USER"]')`;
    return item(show(findUser(run(sql, email, name, hashPassword(password)))), 201);
  })
  .get('/users', async (c) => {
    await requireAdmin(c);
    return collection(c, 'User', { sql: 'SELECT * FROM user ORDER BY id', parameters: [] }, show);
  })
  .get('/users/:id', async (c) => {
    const visitor = await requireUser(c);
    const user = findUser(c.req.param('id'));
    if (user.id !== visitor.id && !isAdmin(visitor)) throw accessDenied();
    return item(show(user));
  });
