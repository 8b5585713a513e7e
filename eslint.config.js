import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', '**/test/**'];

/** What each layer may import. Nothing imports upward, and no model imports another. */
const LAYERS = {
  stats: [],
  contract: ['stats'],
  campaign: ['contract', 'stats'],
  language: ['contract', 'stats'],
  space: ['contract', 'stats'],
  experiment: ['contract', 'stats'],
  protocol: ['contract'],
  plugins: ['campaign', 'contract', 'space'],
  model: ['contract', 'experiment', 'language', 'space', 'stats'],
  study: ['campaign', 'contract', 'stats'],
  store: ['campaign', 'contract'],
  report: ['campaign', 'contract'],
  cluster: ['campaign', 'contract', 'protocol', 'store'],
  page: ['campaign', 'contract', 'language', 'model', 'report', 'study'],
  service: ['campaign', 'contract', 'protocol', 'store', 'study'],
  library: [
    'campaign',
    'contract',
    'model',
    'plugins',
    'protocol',
    'report',
    'service',
    'store',
    'study',
  ],
  cli: [
    'campaign',
    'cluster',
    'contract',
    'library',
    'model',
    'report',
    'service',
    'store',
    'study',
  ],
  tools: ['campaign', 'contract', 'model', 'protocol', 'service', 'space', 'stats', 'study'],
};

/** The rule on imports between projects. `layersOf` gives the layers that one may import. */
const boundaries = (layersOf) => [
  'error',
  {
    depConstraints: Object.entries(LAYERS).map(([layer, below]) => ({
      sourceTag: `layer:${layer}`,
      onlyDependOnLibsWithTags: layersOf(below).map((other) => `layer:${other}`),
    })),
  },
];

export default defineConfig(
  { ignores: ['dist', '.nx', 'results', 'types'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': boundaries((below) => below),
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
    // A test may run a model in a study, or load a user's model, but may not close a circle.
    files: TESTS,
    rules: {
      '@nx/enforce-module-boundaries': boundaries((below) => [...below, 'study', 'plugins']),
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
    files: [
      'packages/{compartments,contagion,experiments,language,lattice,network,space,stats}/src/**/*.ts',
    ],
    ignores: TESTS,
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: ['node:*', 'fs', 'fs/*', '@grpc/*', 'apache-arrow'] },
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
