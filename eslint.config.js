const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

// A folder may import only the folders before it.
const layers = ['spec', 'properties', 'traces', 'counterexamples', 'model', 'conformance', 'review', 'cli'];

const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const above = (layer) => ({
  regex: `^(\\.\\./)+(${[...layers.slice(layers.indexOf(layer) + 1), 'tools'].join('|')})(/|$)`,
  message: `Imports run one way: ${layers.join(' < ')}.`,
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
  ...layers.map((layer) => forbid(`${layer}/**/*.ts`, above(layer))),
  forbid('spec/**/*.ts', above('spec'), noIO),
  forbid('properties/**/*.ts', above('properties'), noIO, {
    regex: '/spec/(rules|calls|consequences|profiles|variant)',
    message: 'A property restates the page; it must not share code with the rules.',
  }),
  forbid('model/engine/**/*.ts', {
    regex: '^\\.\\./(?!\\.\\./spec/declare/)',
    message: 'The search engine knows nothing of POSIX.',
  }),
);
