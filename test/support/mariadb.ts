import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { findProgram } from './programs.js';

/** Names a folder with MySQL's `mysqld` and `mysql`, to test against those instead. */
const mysqlFolder = process.env.INDENTURE_TEST_MYSQL;
export const MARIADB_PROGRAMS = mysqlFolder ? [] : ['mariadbd', 'mariadb-install-db', 'mariadb'];
const [SERVER, INSTALLER, CLIENT] = mysqlFolder
  ? ['mysqld', 'mysqld', 'mysql'].map((name) => join(mysqlFolder, name))
  : MARIADB_PROGRAMS.map(findProgram);
const [INSTALL_FLAGS, SERVER_FLAGS] = mysqlFolder
  ? [['--initialize-insecure'], ['--mysqlx=OFF']]
  : [['--auth-root-authentication-method=normal', '--skip-test-db'], []];

/** Starts one MariaDB on a private socket for the tests around the call. Gives the function that makes a database. */
export function useMariadb() {
  let folder, socketPath, server;
  let databases = 0;
  const connect = () => createConnection({ socketPath, user: 'root', dateStrings: true });

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'indenture-mariadb-'));
    socketPath = join(folder, 'socket');
    const common = ['--no-defaults', `--datadir=${join(folder, 'data')}`, '--innodb-log-file-size=8M'];
    if (process.getuid?.() === 0) common.push('--user=root');
    execFileSync(INSTALLER, [...common, ...INSTALL_FLAGS], { stdio: 'pipe' });
    server = spawn(SERVER, [...common, ...SERVER_FLAGS, '--skip-networking', `--socket=${socketPath}`]);
    let log = '';
    server.stderr.on('data', (text) => (log += text));
    while (!log.includes('ready for connections')) {
      if (server.exitCode !== null) throw new Error(`MariaDB did not start:\n${log}`);
      await sleep(50);
    }
  });

  afterAll(async () => {
    if (server?.kill('SIGKILL')) await once(server, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });

  /** An empty database in Latin-1, as old servers have them. `sqlMode` is the server's until the next call. */
  return async function createDatabase(sqlMode = 'STRICT_ALL_TABLES') {
    const name = `qa_${(databases += 1)}`;
    const connection = await connect();
    onTestFinished(() => connection.end());
    const query = async (sql) => (await connection.query(sql))[0];
    await query(`SET GLOBAL sql_mode = '${sqlMode}'`);
    await query(`CREATE DATABASE ${name} CHARACTER SET latin1`);
    await query(`USE ${name}`);
    const client = [
      '--no-defaults',
      `--socket=${socketPath}`,
      '--user=root',
      '--default-character-set=latin1',
    ];
    return {
      query,
      url: `mysql://root@localhost/${name}?socketPath=${encodeURIComponent(socketPath)}`,
      /** Feeds a script to the command-line client. */
      load: (input, flags = []) =>
        spawnSync(CLIENT, [...client, ...flags, name], { input, encoding: 'utf8' }),
    };
  };
}
