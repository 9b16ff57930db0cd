import type { Providers } from 'indenture/fixtures';
import { hashPassword } from './src/passwords.js';

/** The lowest there is: nobody attacks a test database, and every login pays the cost. */
const COST = 2;

export default {
  hooks: {
    User: ({ plainPassword, ...user }) => ({ ...user, password: hashPassword(String(plainPassword), COST) }),
  },
} satisfies Providers;
