import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { validate } from 'dockerfile-utils';
import { Job } from 'kubernetes-models/batch/v1';
import { ConfigMap, PersistentVolumeClaim, Pod, Secret, Service } from 'kubernetes-models/v1';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { launch, ROOT, SMALL, succeed, tableHashes, undisturbed, until } from '../command.js';

const KINDS = { ConfigMap, Job, PersistentVolumeClaim, Pod, Secret, Service };

/** `files` go beside the manifests. If model.ts is one, the lines that the user must uncomment for it are. */
async function kustomize(files = {}) {
  const dir = scratch(files);
  cpSync(join(ROOT, 'infra', 'kubernetes'), dir, { recursive: true, force: false });
  const index = join(dir, 'kustomization.yaml');
  if ('model.ts' in files)
    writeFileSync(index, readFileSync(index, 'utf8').replace(/# (?= *(- |patches:|target:))/g, ''));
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
  const campaign = { name: 'campaign', configMap: { name: nameOf('ConfigMap') } };
  expect(workers.spec.volumes).toEqual([campaign, access]);
  expect(coordinator.spec.volumes).toEqual([
    { name: 'results', persistentVolumeClaim: { claimName: nameOf('PersistentVolumeClaim') } },
    campaign,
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

/** The shell stays outside the new namespace, and gives the exit code as a container's runtime does. */
const AS_FIRST_PROCESS = [
  'unshare',
  '--pid',
  'sh',
  '-c',
  'setpriv --pdeathsig KILL unshare --mount-proc "$@"; exit $?',
  '-',
];

/** Copies the files that the image would hold, and returns its entry point. */
function buildImage() {
  const dockerfile = readFileSync(join(ROOT, 'infra', 'Dockerfile'), 'utf8');
  expect(validate(dockerfile)).toEqual([]);
  const image = scratch();
  for (const [, from, to] of dockerfile.matchAll(/^COPY --from=build \/source\/(\S+) (\S+)$/gm))
    cpSync(join(ROOT, from), join(image, to), { recursive: true });
  const [, script] = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(dockerfile)[1]);
  return script.replace(/^WORKDIR (\S+)\n(?![^]*WORKDIR)/m.exec(dockerfile)[1], image);
}

/** What a Job does when its pod ends with this code. The first rule that fits decides. */
function actionOn({ spec }, code, conditions = []) {
  if (code === 0) return 'Succeed';
  const fits = ({ onExitCodes: codes, onPodConditions }) =>
    codes
      ? codes.values.includes(code) === (codes.operator === 'In')
      : onPodConditions.some(({ type }) => conditions.includes(type));
  return spec.podFailurePolicy.rules.find(fits)?.action ?? 'Count';
}

/**
 * Stands in for a cluster, with a network of its own. Each pod's command is the first process of its
 * namespace, and has its own copy of the ConfigMap, behind links as the kubelet makes them.
 */
async function applied(files) {
  const entry = buildImage();
  const { objects } = await kustomize(files);
  const [coordinator, workers] = objects.filter(({ kind }) => kind === 'Job');
  const { data } = objects.find(({ kind }) => kind === 'ConfigMap');
  const dir = scratch();
  await succeed(dir, 'access', '127.0.0.1:7878', 'access.json');
  const network = launch(
    dir,
    ['unshare', '--net', 'sh', '-c', 'ip link set lo up && echo up && exec sleep 600'],
    { PATH: `${process.env.PATH}:/usr/sbin:/sbin` },
  );
  await until(() => network.output.stdout);

  let pods = 0;
  function startPod(job, ...more) {
    const [mount, version] = [join(dir, `pod-${++pods}`), `..version-${pods}`];
    mkdirSync(join(mount, version), { recursive: true });
    for (const [name, text] of Object.entries(data)) {
      writeFileSync(join(mount, version, name), text);
      symlinkSync(join(version, name), join(mount, name));
    }
    const [{ args, volumeMounts }] = job.spec.template.spec.containers;
    const places = { campaign: mount, access: dir, results: dir };
    const local = (word) =>
      volumeMounts.reduce(
        (path, { name, mountPath }) =>
          path.replace(new RegExp(`(?<=^|=)${mountPath}(?=/)`), places[name]),
        word,
      );
    const { child, output, done } = launch(dir, [
      'nsenter',
      `--net=/proc/${network.child.pid}/ns/net`,
      ...AS_FIRST_PROCESS,
      process.execPath,
      entry,
      ...args.map(local),
      ...more,
    ]);
    const firstProcess = () =>
      Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8'));
    return {
      output,
      kill: (signal) => process.kill(firstProcess(), signal),
      ended: done.then(({ code, stderr }) => ({
        action: actionOn(job, code),
        stderr,
      })),
    };
  }
  return { dir, coordinator, workers, startPod };
}

const ending = (action, text = '') => ({ action, stderr: expect.stringContaining(text) });

/** Waits in each replica for as long as there is a file called `hold`, and fails at x = 3. */
const MODEL = `import { existsSync } from 'node:fs';
import { defineModel } from 'episweep';
export default defineModel({
  name: 'own',
  parameters: { x: { type: 'real', description: '', default: 1 } },
  tables: { points: { y: '' } },
  replica({ x }, random, tally) {
    while (existsSync('hold')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    if (x === 3) throw new Error('three');
    tally.y[0] += x * random();
  },
});`;

const ownCampaign = (values) => ({
  'model.ts': MODEL,
  'campaign.yaml': `model: ./model.ts\nparameters: { x: [${values.join(', ')}] }`,
});

it("runs the manifests' commands from the files that the Dockerfile copies", async () => {
  const { dir, coordinator, workers, startPod } = await applied({ 'campaign.yaml': SMALL });
  for (const pod of [startPod(coordinator), startPod(workers)])
    expect(await pod.ended).toEqual(ending('Succeed'));
  expect(tableHashes(join(dir, 'campaign'))).toEqual(await undisturbed(SMALL));
});

it("finishes a user's model after its pods were stopped and killed", async () => {
  const { dir, coordinator, workers, startPod } = await applied(ownCampaign([1, 2]));
  writeFileSync(join(dir, 'hold'), '');
  const [serving, stopped, killed] = [coordinator, workers, workers].map((job) => startPod(job));
  await until(() => [stopped, killed].every(({ output }) => output.stderr.includes('working for')));
  for (const [pod, signal] of [
    [killed, 'SIGKILL'],
    [stopped, 'SIGTERM'],
    [serving, 'SIGTERM'],
  ]) {
    pod.kill(signal);
    expect(await pod.ended).toEqual(ending('Count'));
  }
  rmSync(join(dir, 'hold'));
  for (const pod of [startPod(coordinator), startPod(workers)])
    expect(await pod.ended).toEqual(ending('Succeed'));
  await succeed(dir, 'run', 'pod-1/campaign.yaml', '--out', 'local');
  expect(tableHashes(join(dir, 'campaign'))).toEqual(tableHashes(join(dir, 'local')));
});

it('starts no pod again when the campaign has failed, or the other Job has ended', async () => {
  const { coordinator, workers, startPod } = await applied(ownCampaign([2, 3]));
  const [serving, working] = [startPod(coordinator), startPod(workers)];
  expect(await serving.ended).toEqual(ending('FailJob', 'three'));
  expect(await working.ended).toEqual(ending('FailIndex', 'points that failed'));
  expect(await startPod(workers, '--patience=1').ended).toEqual(ending('FailIndex', 'gave up'));
  expect(await startPod(coordinator, '--patience=1').ended).toEqual(ending('FailJob', 'no worker'));
});

it('counts no eviction, and outlasts a point that kills its workers', async () => {
  const [coordinator, workers] = (await kustomize()).objects.filter(({ kind }) => kind === 'Job');
  for (const job of [coordinator, workers]) {
    for (const code of [1, 137, 143])
      expect(actionOn(job, code, ['DisruptionTarget'])).toBe('Ignore');
    expect(actionOn(job, 137)).toBe('Count');
  }
  const { spec } = workers;
  // Such a point is given up after seven deaths at most, which may all be those of one worker.
  expect(spec.backoffLimitPerIndex).toBeGreaterThan(3 * 7);
  expect(spec.backoffLimit).toBeUndefined();
  // The API server demands these of a Job with a limit for each index, and the schemas do not.
  expect(spec).toMatchObject({ completionMode: 'Indexed', completions: spec.parallelism });
  expect(spec.maxFailedIndexes).toBeLessThan(spec.completions);
  expect(spec.successPolicy.rules).toEqual([{ succeededCount: 1 }]);
});
