import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each module may import besides itself. */
const allowedImports = {
  cli: ['mutation', 'reporters', 'ci', 'suites', 'fixtures', 'matchers', 'core'],
  mutation: ['suites', 'fixtures', 'matchers', 'core'],
  suites: ['fixtures', 'matchers', 'core'],
  reporters: ['core'],
  ci: ['core'],
  fixtures: ['core'],
  matchers: ['core'],
  core: [],
};
const modules = Object.keys(allowedImports);

const noInputOrOutput = {
  regex:
    '^(node:)?(fs|net|https?|child_process|worker_threads)(/|$)|/core/(source-file|yaml-file|config)\\.js$',
  message: 'matchers are pure functions: let the caller read files and send requests.',
};

const importDirection = modules.map((name) => {
  const forbidden = modules.filter((other) => other !== name && !allowedImports[name].includes(other));
  const wrongWay = {
    regex: `^(\\.\\./)+(${[...forbidden, 'examples', 'test', 'bench'].join('|')})/`,
    message: `${name} may import only: ${allowedImports[name].join(', ') || 'itself'}.`,
  };
  const patterns = name === 'matchers' ? [wrongWay, noInputOrOutput] : [wrongWay];
  return { files: [`${name}/**/*.{ts,cts}`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

const onlyOwnUrl = {
  selector: "MemberExpression[object.type='MetaProperty'][property.name!='url']",
  message: 'the bundled command keeps only `import.meta.url` true to its source file.',
};

export default typescript.config(
  { ignores: ['dist', '**/reports'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: modules.map((name) => `${name}/**/*.{ts,cts}`),
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-restricted-syntax': ['error', onlyOwnUrl],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importDirection,
);
