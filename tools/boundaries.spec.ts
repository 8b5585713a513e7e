import { execSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import { beforeAll, expect, it } from 'vitest';

const cwd = fileURLToPath(new URL('..', import.meta.url));
// Where CI is set, the typed parser would read each file from disk and ignore the text given here.
const parserOptions = { disallowAutomaticSingleRunInference: true };
const eslint = new ESLint({ cwd, overrideConfig: { languageOptions: { parserOptions } } });

// Without a cached project graph, Nx's rule passes everything.
beforeAll(() => void execSync('npx nx show projects', { cwd }));

async function complaints(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

it.each([
  ['packages/lattice/src/index.ts', '@episweep/store'],
  ['packages/model/src/index.ts', '@episweep/lattice'],
  ['packages/store/src/index.ts', '@episweep/protocol'],
  ['apps/coordinator/src/index.ts', '@episweep/lattice'],
  ['apps/worker/src/index.ts', '../../../packages/lattice/src/index.js'],
])('forbids %s to import %s', async (file, target) => {
  expect(await complaints(file, `import '${target}';`)).toContain('@nx/enforce-module-boundaries');
});

it('keeps files, gRPC and powers out of models', async () => {
  const code =
    "import 'node:fs';\nimport '@grpc/grpc-js';\nexport const a = 2 ** Math.pow(2, 0.5);";
  expect(await complaints('packages/lattice/src/index.ts', code)).toEqual([
    ...Array(2).fill('no-restricted-imports'),
    ...Array(2).fill('no-restricted-syntax'),
  ]);
});

it('lets a model import the contract', async () => {
  expect(await complaints('packages/lattice/src/index.ts', "import '@episweep/model';")).toEqual(
    [],
  );
});
