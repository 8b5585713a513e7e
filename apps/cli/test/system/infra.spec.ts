import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { validate } from 'dockerfile-utils';
import { Job } from 'kubernetes-models/batch/v1';
import { ConfigMap, PersistentVolumeClaim, Pod, Secret, Service } from 'kubernetes-models/v1';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { launch, ROOT, SMALL, succeed, tableHashes, undisturbed } from '../command.js';

const KINDS = { ConfigMap, Job, PersistentVolumeClaim, Pod, Secret, Service };

async function kustomize() {
  const dir = scratch();
  cpSync(join(ROOT, 'infra', 'kubernetes'), dir, { recursive: true });
  await succeed(dir, 'access', 'episweep-coordinator:7878', 'access.json');
  const text = execFileSync('kubectl', ['kustomize', dir], { encoding: 'utf8' });
  const reader = readFileSync(join(dir, 'reader.yaml'), 'utf8');
  return {
    dir,
    objects: parseAllDocuments(`${text}---\n${reader}`).map((document) => document.toJS()),
  };
}

it('builds manifests that fit the Kubernetes schemas and each other', async () => {
  const { dir, objects } = await kustomize();
  // Kustomize folds long base64, which Kubernetes accepts and this schema does not.
  const { data } = objects.find(({ kind }) => kind === 'Secret');
  data['access.json'] = data['access.json'].replaceAll('\n', '');
  for (const object of objects) new KINDS[object.kind](object).validate();
  const named = (kind) => objects.filter((object) => object.kind === kind);
  const nameOf = (kind) => named(kind)[0].metadata.name;

  const [coordinator, workers] = named('Job').map(({ spec }) => spec.template);
  const { selector, ports } = named('Service')[0].spec;
  expect(coordinator.metadata.labels).toMatchObject(selector);
  expect(workers.metadata.labels).not.toMatchObject(selector);
  const { address } = JSON.parse(atob(named('Secret')[0].data['access.json']));
  expect(address).toBe(`${nameOf('Service')}:${ports[0].port}`);
  const [container] = coordinator.spec.containers;
  const { containerPort } = container.ports.find(({ name }) => name === ports[0].targetPort);
  expect(container.args).toContain(`--listen=0.0.0.0:${containerPort}`);

  const access = {
    name: 'access',
    secret: expect.objectContaining({ secretName: nameOf('Secret') }),
  };
  expect(workers.spec.volumes).toEqual([access]);
  expect(coordinator.spec.volumes).toEqual([
    { name: 'results', persistentVolumeClaim: { claimName: nameOf('PersistentVolumeClaim') } },
    { name: 'campaign', configMap: { name: nameOf('ConfigMap') } },
    access,
  ]);
  await succeed(dir, 'plan', 'campaign.yaml');
});

// The schemas let a misspelt field pass, and the compiler does not.
it('has no field that Kubernetes does not know', async () => {
  const { objects } = await kustomize();
  const complaints = (manifests) => {
    const models = join(ROOT, 'node_modules', 'kubernetes-models');
    const lines = manifests.map(
      (object) =>
        `(${JSON.stringify(object)}) satisfies import('${models}/${object.apiVersion}/index.js').I${object.kind};`,
    );
    const file = join(scratch({ 'manifests.ts': lines.join('\n') }), 'manifests.ts');
    const program = ts.createProgram([file], {
      module: ts.ModuleKind.NodeNext,
      strict: true,
      types: [],
    });
    return program
      .getSemanticDiagnostics(program.getSourceFile(file))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  };
  expect(complaints(objects)).toEqual([]);
  const misspelt = JSON.parse(JSON.stringify(objects).replace('"fsGroup"', '"fsGrup"'));
  expect(complaints(misspelt)).toEqual([expect.stringContaining('fsGrup')]);
});

it("runs the manifests' commands from the files that the Dockerfile copies", async () => {
  const dockerfile = readFileSync(join(ROOT, 'infra', 'Dockerfile'), 'utf8');
  expect(validate(dockerfile)).toEqual([]);
  const image = scratch();
  for (const [, from, to] of dockerfile.matchAll(/^COPY --from=build \/source\/(\S+) (\S+)$/gm))
    cpSync(join(ROOT, from), join(image, to), { recursive: true });
  const [, script] = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(dockerfile)[1]);
  const entry = script.replace(/^WORKDIR (\S+)\n(?![^]*WORKDIR)/m.exec(dockerfile)[1], image);

  const dir = scratch({ 'campaign.yaml': SMALL });
  await succeed(dir, 'access', '127.0.0.1:7878', 'access.json');
  const [serve, work] = (await kustomize()).objects
    .filter(({ kind }) => kind === 'Job')
    .map(({ spec }) => spec.template.spec.containers[0].args.join(' '))
    .map((args) => `"$@" ${args.replace(/(?<=[ =])\/(campaign|access|results)\//g, '')}`);
  const pod = `ip link set lo up; ${serve} & ${work} && wait $!`;
  const words = ['unshare', '--net', 'bash', '-c', pod, '-', process.execPath, entry];
  const { code, stderr } = await launch(dir, words, { PATH: `${process.env.PATH}:/usr/sbin:/sbin` })
    .done;
  expect(code, stderr).toBe(0);
  expect(tableHashes(join(dir, 'campaign'))).toEqual(await undisturbed(SMALL));
});
