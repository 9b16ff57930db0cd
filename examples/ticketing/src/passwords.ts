import { randomBytes, scryptSync, timingSafeEqual } from 'node:crypto';

const derive = (password: string, salt: string, cost: number): Buffer =>
  scryptSync(password, salt, 32, { cost });

/** The cost is stored with the hash, so that tests can use a low one. */
export function hashPassword(password: string, cost = Number(process.env.PASSWORD_COST ?? 16384)): string {
  const salt = randomBytes(16).toString('hex');
  return [cost, salt, derive(password, salt, cost).toString('hex')].join(':');
}

export function isPasswordOf(hash: string, password: string): boolean {
  const [cost, salt = '', expected = ''] = hash.split(':');
  return timingSafeEqual(derive(password, salt, Number(cost)), Buffer.from(expected, 'hex'));
}
