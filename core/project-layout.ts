/** Folders that hold what is installed, built or cached, and not what a team writes. */
export const FOREIGN_FOLDERS = [
  'node_modules',
  'vendor',
  'venv',
  '__pycache__',
  'var',
  'tmp',
  'dist',
  'build',
  'target',
  'coverage',
  'reports',
];

/** The code of an API, in the languages that APIs are mostly written in. */
export const SOURCE_FILE = /\.([cm]?[jt]sx?|php|py|rb|go|rs|java|kt|scala|cs|exs?|swift)$/i;
