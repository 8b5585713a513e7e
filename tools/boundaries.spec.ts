import { execSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { scratch } from '@episweep/model/test';
import { cruise } from 'dependency-cruiser';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { beforeAll, describe, expect, it } from 'vitest';
import circles from './checks/circles.js';

const cwd = fileURLToPath(new URL('..', import.meta.url));
// None of these rules needs types, which take seconds to load.
const eslint = new ESLint({ cwd, overrideConfig: typescript.configs.disableTypeChecked });

// Without a cached project graph, Nx's rule passes everything.
beforeAll(() => void execSync('npx nx show projects', { cwd }));

async function complaints(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

const MODELS = ['compartments', 'contagion', 'lattice', 'network'];
const SERVICES = ['coordinator', 'worker'];

/** A project may import from the rows above its own, and never from those below. */
const ROWS = [
  ['packages/stats'],
  ['packages/model'],
  ['packages/campaign', 'packages/experiments', 'packages/language', 'packages/space'],
  [...MODELS, 'plugins', 'protocol', 'report', 'store', 'study'].map((name) => `packages/${name}`),
  ['packages/cluster', ...SERVICES.map((name) => `apps/${name}`)],
  ['apps/library'],
];
const nameOf = (project) => project.split('/')[1];

async function expectForbidden(project, names) {
  for (const name of names)
    expect(
      await complaints(`${project}/src/index.ts`, `import '@episweep/${name}';`),
      `${project} imports ${name}`,
    ).toContain('@nx/enforce-module-boundaries');
}

it.each(ROWS.flatMap((row, i) => row.map((project) => [project, ROWS.slice(i).flat()])))(
  'forbids %s to import from its own layer or a higher one',
  (project, others) =>
    expectForbidden(project, others.filter((other) => other !== project).map(nameOf)),
);

it.each(SERVICES)('keeps the models and their language from the %s', (service) =>
  expectForbidden(`apps/${service}`, [...MODELS, 'language', 'plugins', 'space']),
);

it.each(MODELS)('keeps campaign files from the models of %s', (model) =>
  expectForbidden(`packages/${model}`, ['campaign']),
);

it('keeps gRPC, Slurm and the result folder from the page with sliders', () =>
  expectForbidden('apps/explore', [...SERVICES, 'cluster', 'library', 'protocol', 'store']));

it('forbids a relative path into another project', async () => {
  const code = "import '../../../packages/lattice/src/index.js';";
  expect(await complaints('apps/worker/src/index.ts', code)).toContain(
    '@nx/enforce-module-boundaries',
  );
});

it.each([...MODELS, 'language', 'space', 'stats'])(
  'keeps files, gRPC and powers out of %s',
  async (name) => {
    const code =
      "import 'node:fs';\nimport '@grpc/grpc-js';\nexport const a = 2 ** Math.pow(2, 0.5);";
    expect(await complaints(`packages/${name}/src/index.ts`, code)).toEqual([
      ...Array(2).fill('no-restricted-imports'),
      ...Array(2).fill('no-restricted-syntax'),
    ]);
  },
);

it.each(['model', 'language', 'space', 'stats'])('lets a model import %s', async (name) => {
  const code = `import '@episweep/${name}';`;
  expect(await complaints('packages/lattice/src/index.ts', code)).toEqual([]);
});

describe('the check for import circles', () => {
  async function violations(files) {
    const { output } = await cruise(Object.keys(files), {
      ...circles.options,
      baseDir: scratch(files),
      ruleSet: circles,
      validate: true,
    });
    return output.summary.violations.map(({ rule }) => rule);
  }
  const a = "import type { B } from './b.js';\nexport interface A { b: B }";

  it('catches a circle of types', async () => {
    const b = "import type { A } from './a.js';\nexport interface B { a?: A }";
    expect(await violations({ 'a.ts': a, 'b.ts': b })).toEqual([
      { name: 'no-circle', severity: 'error' },
    ]);
  });

  it('passes imports that point one way', async () => {
    expect(await violations({ 'a.ts': a, 'b.ts': 'export type B = number;' })).toEqual([]);
  });
});
