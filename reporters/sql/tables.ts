export interface Column {
  name: string;
  /** As `information_schema` names it, in MySQL and in MariaDB. */
  type: 'varchar' | 'text' | 'int' | 'bigint' | 'tinyint' | 'double' | 'datetime';
  /** The most characters that are stored. */
  length?: number;
  nullable?: true;
  isKey?: true;
}

export interface Table {
  name: string;
  columns: readonly Column[];
}

export type Row<Of extends Table> = Record<Of['columns'][number]['name'], string | number | null>;

// Users keep these tables across releases: a change here needs a migration.
export const RESUME = {
  name: 'resume',
  columns: [
    { name: 'run_id', type: 'varchar', length: 64, isKey: true },
    { name: 'collection', type: 'varchar', length: 255 },
    { name: 'started_at', type: 'datetime' },
    { name: 'duration_ms', type: 'bigint' },
    { name: 'complete', type: 'tinyint' },
    { name: 'passed', type: 'int' },
    { name: 'failed', type: 'int' },
    { name: 'skipped', type: 'int' },
    { name: 'known_bugs', type: 'int' },
    { name: 'missed_gates', type: 'int' },
    { name: 'requests', type: 'int' },
    { name: 'ms_avg', type: 'double', nullable: true },
    { name: 'ms_p95', type: 'double', nullable: true },
    { name: 'commit_sha', type: 'varchar', length: 64, nullable: true },
    { name: 'branch', type: 'varchar', length: 255, nullable: true },
  ],
} as const satisfies Table;

export const DETAIL = {
  name: 'detail',
  columns: [
    { name: 'run_id', type: 'varchar', length: 64, isKey: true },
    { name: 'position', type: 'int', isKey: true },
    { name: 'suite', type: 'varchar', length: 255 },
    { name: 'test', type: 'varchar', length: 500 },
    { name: 'status', type: 'varchar', length: 16 },
    // TEXT holds 65,535 bytes, and a character takes up to four.
    { name: 'failure', type: 'text', length: 16_000, nullable: true },
    { name: 'method', type: 'varchar', length: 32, nullable: true },
    { name: 'url', type: 'varchar', length: 2048, nullable: true },
    { name: 'response_code', type: 'int', nullable: true },
    { name: 'response_time', type: 'double', nullable: true },
    { name: 'response_size', type: 'bigint', nullable: true },
  ],
} as const satisfies Table;

export const TABLES: readonly Table[] = [RESUME, DETAIL];

export function createTable({ name, columns }: Table): string {
  const keys = columns.filter((column) => column.isKey).map((column) => `\`${column.name}\``);
  const lines = [...columns.map(columnDefinition), `PRIMARY KEY (${keys.join(', ')})`];
  const options = 'ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin';
  return `CREATE TABLE IF NOT EXISTS \`${name}\` (\n  ${lines.join(',\n  ')}\n) ${options}`;
}

function columnDefinition({ name, type, length = 0, nullable }: Column): string {
  const size = type === 'varchar' ? `(${length})` : type === 'datetime' ? '(3)' : '';
  return `\`${name}\` ${type.toUpperCase()}${size} ${nullable ? 'NULL' : 'NOT NULL'}`;
}

/** An SQL condition: the table is absent, or it has our columns and key, and can roll back. */
export function tableFits({ name, columns }: Table): string {
  const isThisTable = `table_schema = DATABASE() AND table_name = '${name}'`;
  const isOurs = columns.map(columnFits).join('\n      OR ');
  return `(SELECT COUNT(*) = 0 OR (COUNT(*) = ${columns.length} AND COUNT(*) = SUM(
      ${isOurs}))
    FROM information_schema.columns WHERE ${isThisTable})
  AND NOT EXISTS (SELECT 1 FROM information_schema.tables WHERE ${isThisTable} AND NOT engine <=> 'InnoDB')`;
}

function columnFits({ name, type, length, nullable, isKey }: Column): string {
  return [
    `column_name = '${name}' AND data_type = '${type}' AND column_key ${isKey ? '=' : '<>'} 'PRI'`,
    length !== undefined && `character_set_name = 'utf8mb4' AND character_maximum_length >= ${length}`,
    nullable && `is_nullable = 'YES'`,
  ]
    .filter(Boolean)
    .join(' AND ');
}
