const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');
const importOrder = require('./tools/lint/import-order');

// The parts of each folder, from the lowest to the highest. A part may import only those before it.
// "." stands for the folder's own files. Every folder of source must be listed under its parent.
// prettier-ignore
const order = {
  '.': ['spec', 'properties', 'traces', 'counterexamples', 'model', '.', 'conformance', 'review', 'cli', 'tools'],
  spec: ['declare', '.', 'calls', 'consequences', 'vocabulary', 'profiles', 'variant', 'faults'],
  traces: ['files', '.'],
  model: ['engine', 'semantics', 'oracle', 'transition-system', 'replay', 'refinement', 'random', 'kernel', 'loading', 'check', '.'],
  'model/semantics': ['scenarios', '.'],
  'model/random': ['.', 'guided'],
  'model/kernel': ['code', 'run', 'search', '.'],
  conformance: ['suite', 'targets', 'campaign', 'triage', '.'],
  'conformance/suite': ['questions', 'selection', 'situations', 'tours', 'c', 'itf', '.'],
  review: ['.', 'search', 'player', 'page', 'browser'],
  cli: ['output', 'commands', '.'],
  tools: ['mutants', 'bench'],
};

// The one exception. A world holds the rules that take it as their argument, so the lower parts of spec/ must
// name the types of those rules, of their teardown and of the variant that has both. No code runs upwards.
const typesUpwards = [{ from: 'spec', to: 'spec/variant' }];

// Only their own folder may import these. Other code drives the oracle through model/oracle/run.ts.
const internal = ['oracle', 'stepper', 'symmetry', 'known-trace'].map((name) => `model/oracle/${name}`);

const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const noIO = { regex: '^node:', message: 'The specification and its properties do no I/O.' };

module.exports = typescript.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      'no-console': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'FunctionDeclaration:not([returnType])', message: 'Say what the function returns.' },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['cli/**', 'tools/**', 'examples/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: 'Only cli prints.',
        })),
      ],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['examples/**', 'test/**'],
    plugins: { local: { rules: { 'import-order': importOrder } } },
    rules: { 'local/import-order': ['error', { root: __dirname, order, typesUpwards, internal }] },
  },
  forbid('spec/**/*.ts', noIO),
  forbid('properties/**/*.ts', noIO, {
    regex: '/spec/(calls|consequences|profiles|variant)',
    message: 'A property restates the page; it must not share code with the rules.',
  }),
  forbid('model/engine/**/*.ts', {
    regex: '^\\.\\./(?!\\.\\./spec/declare/)',
    message: 'The search engine knows nothing of POSIX.',
  }),
);
