import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', '**/test/**'];

/** What each layer may import. Nothing imports upward, and no model imports another. */
const LAYERS = {
  stats: [],
  core: ['stats'],
  model: ['core', 'stats'],
  store: ['core', 'stats'],
  protocol: ['core'],
  report: ['core'],
  page: ['core', 'model', 'report'],
  service: ['core', 'protocol', 'store'],
  cli: ['core', 'model', 'page', 'protocol', 'report', 'service', 'store'],
  tools: ['core', 'model', 'protocol'],
};

export default defineConfig(
  { ignores: ['dist', '.nx', 'results', 'types'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        {
          depConstraints: Object.entries(LAYERS).map(([layer, below]) => ({
            sourceTag: `layer:${layer}`,
            onlyDependOnLibsWithTags: below.map((other) => `layer:${other}`),
          })),
        },
      ],
      '@typescript-eslint/no-inferrable-types': 'off',
      eqeqeq: 'error',
    },
  },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    // Examples import the package by its name, as users do.
    files: ['examples/**'],
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
  {
    // Code that produces results.
    files: ['packages/*/src/**/*.ts'],
    ignores: TESTS,
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "[operator=/^\\*\\*=?$/], MemberExpression[object.name='Math'][property.name='pow']",
          message:
            'Powers differ in their last bits between Node versions. Multiply, or use exp and log.',
        },
      ],
    },
  },
  {
    // A model knows nothing of gRPC or files.
    files: ['packages/*/src/**/*.ts'],
    ignores: [...TESTS, 'packages/{core,protocol,report,store}/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: ['node:*', 'fs', 'fs/*', '@grpc/*', 'apache-arrow', '@episweep/core/*'] },
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
