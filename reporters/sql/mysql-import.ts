import { setTimeout as sleep } from 'node:timers/promises';
import { createConnection, type Connection, type RowDataPacket } from 'mysql2/promise';
import { codeOf, messageOf, UserError } from '../../core/errors.js';
import type { Results } from '../../core/results.js';
import { CHECK_TABLES, importStatements } from './statements.js';

const STATEMENT_SECONDS = 60;
/** Symfony's DATABASE_URL has these, which mysql2 would warn about or be misled by. */
const FOREIGN_PARAMETERS = ['serverVersion', 'charset'];
/** How other clients are told to use TLS. mysql2 would go on without it. */
const FOREIGN_TLS = /^(ssl.+|tls|(use|require)_?ssl)$/i;
const NO_TLS_NEEDED = /^(disabled?|prefer(red)?|false|0)$/i;
const USE_TLS =
  'for TLS, end the URL in ?ssl={"verifyIdentity":true}, or in ?ssl={"rejectUnauthorized":false} to accept any certificate';

/**
 * Adds a run to the tables `resume` and `detail`, whole or not at all. False when it was there already.
 *
 * @example await importIntoMysql(results, 'mysql://ci:secret@db.example.org/qa');
 */
export async function importIntoMysql(results: Results, address: string): Promise<boolean> {
  const url = parseUrl(address);
  // Never the whole URL, which holds the password.
  const place = `${url.host}${url.pathname}`;
  let connection: Connection | undefined;
  try {
    connection = await createConnection({ uri: url.href, charset: 'utf8mb4' });
    // A lost connection also fails the statement that is under way, which is where it is reported.
    connection.on('error', () => undefined);
    const misfit = await execute(connection, CHECK_TABLES, '@indenture_misfit');
    if (misfit !== null) {
      throw new UserError(
        `the table \`${String(misfit)}\` in ${place} has another shape than Indenture needs`,
        {
          fix: 'nothing was changed: use another database, or rename that table',
        },
      );
    }
    const isNew = Number(await execute(connection, importStatements(results), '@indenture_is_new')) === 1;
    await connection.end();
    return isNew;
  } catch (error) {
    // The server rolls back the transaction of a connection that closes.
    connection?.destroy();
    if (error instanceof UserError) throw error;
    const reason = messageOf(error) || (codeOf(error) ?? 'no reason is given');
    if (!connection) {
      const fix = /\b(SSL|TLS|certificate|insecure transport)\b/.test(reason) ? USE_TLS : undefined;
      throw new UserError(`cannot connect to MySQL at ${place}: ${reason}`, { fix });
    }
    throw new UserError(`the import into ${place} failed: ${reason}`, {
      fix: 'no part of a run is ever stored alone, so it is safe to try again',
    });
  }
}

/** Runs the statements, and gives the value that they leave in `variable`. */
async function execute(
  connection: Connection,
  statements: string[],
  variable: string,
): Promise<string | number | null> {
  for (const sql of statements) await inTime(connection.query(sql));
  const [[row]] = await inTime(
    connection.query<(RowDataPacket & { value: string | number | null })[]>(`SELECT ${variable} AS value`),
  );
  return row?.value ?? null;
}

/** mysql2's own `timeout` outlives a lost connection, and would keep the command waiting. */
function inTime<Result>(query: Promise<Result>): Promise<Result> {
  const limit = sleep(STATEMENT_SECONDS * 1000, undefined, { ref: false }).then(() => {
    throw new Error(`the server gave no answer within ${STATEMENT_SECONDS} seconds`);
  });
  return Promise.race([query, limit]);
}

function parseUrl(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  // An unencoded `/`, `?` or `#` in a password would move the rest of it into the parts that errors show.
  if (
    !url ||
    !/^(mysql|mariadb):$/.test(url.protocol) ||
    !/^\/[^/@]+$/.test(url.pathname) ||
    /@/.test(url.search + url.hash) ||
    /%(?![\da-f]{2})/i.test(url.password)
  ) {
    throw new UserError('the MySQL URL must look like mysql://user:password@host:3306/database', {
      fix: 'name the database, and percent-encode any / ? # % or @ in the password',
    });
  }
  const tls =
    url.searchParams.has('ssl') || url.searchParams.has('socketPath')
      ? undefined
      : [...url.searchParams].find(([name, value]) => FOREIGN_TLS.test(name) && !NO_TLS_NEEDED.test(value));
  if (tls) throw new UserError(`the MySQL driver would ignore \`${tls[0]}\` in the URL`, { fix: USE_TLS });
  for (const name of FOREIGN_PARAMETERS) url.searchParams.delete(name);
  return url;
}
