// A submitted campaign either finishes or says why. Each case has a cluster of its own, and they
// all run at once, because they mostly wait for Slurm's timers.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { EPISWEEP, tableHashes } from '../command.js';
import { eventually, jobId, readLog, startCluster } from './cluster.js';

vi.setConfig({ maxConcurrency: 20, testTimeout: 600_000 });

/**
 * Sleeps in place of computing. While a file exists, it holds up a step: `gate` the replicas,
 * `slow-start` the coordinator's start, and `slow-tables` all estimates but the first, trial ones.
 * The file `hurry` makes slow estimates quick.
 */
const MODEL = `import { existsSync } from 'node:fs';
import { defineModel } from 'episweep';
const nap = (ms: number) => ms && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
if (process.argv.includes('serve')) while (existsSync('slow-start')) nap(100);
let estimates = 0;
export default defineModel({
  name: 'sleeper',
  summary: 'Sleeps',
  parameters: {
    x: { type: 'real', description: 'The scale', default: 1 },
    fatal: { type: 'real', description: 'The x that kills its process', default: 0 },
    estimate_ms: { type: 'integer', description: 'The time of an estimate', default: 0, min: 0 },
  },
  tables: { points: { mean: 'The mean' } },
  tallyShape: () => ({ sum: 1 }),
  replica({ x, fatal }, random, tally) {
    if (x === fatal) process.kill(process.pid, 'SIGKILL');
    while (existsSync('gate')) nap(100);
    tally.sum[0] += x * random();
  },
  estimate({ sum }, { estimate_ms }) {
    if (!existsSync('hurry')) nap(estimate_ms);
    if (++estimates > 4) while (existsSync('slow-tables')) nap(100);
    return { points: { mean: sum[0] } };
  },
});`;

const FILES = {
  'sleeper.ts': MODEL,
  'c.yaml': 'model: ./sleeper.ts\nreplicas: 1024',
  'large.yaml':
    'model: sis-network\nparameters: { nodes: 3000000, gamma: 2.75, lambda: 0.1, relax: 1, average: 64 }',
};

const SETTINGS = `PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=short Nodes=ALL MaxTime=10 DefMemPerCPU=300
PartitionName=whole Nodes=n1 OverSubscribe=EXCLUSIVE
PartitionName=closed Nodes=ALL State=DOWN
PartitionName=urgent Nodes=ALL PriorityTier=10`;

const SUBMIT = ['submit', 'c.yaml', '--out', 'out', '--workers'];

let localTables;

/** A test with a cluster, and with what the cases ask about the jobs of the folder `out`. */
function onCluster(name, test) {
  it.concurrent(name, async ({ onTestFinished: onFinished }) => {
    const cluster = await startCluster(FILES, { cpus: 4, settings: SETTINGS, onFinished });
    const { dir, run, episweep } = cluster;
    const out = join(dir, 'out');
    const log = (job) => readLog(out, job);
    onFinished(({ task }) => {
      if (task.result.state === 'fail') console.log(log('coordinator'), log('worker-1'));
    });
    const handle = (job) =>
      job === 'coordinator' ? jobId(out, job) : `${jobId(out, 'worker')}_${job.at(-1)}`;
    const field = async (job, column) =>
      (await run('squeue', '-h', '-t', 'all', '-j', handle(job), '-O', `${column}:40`)).trim();
    const logs = (job, pattern, times = 1) =>
      eventually(() => log(job).split(pattern).length > times);
    await test({
      ...cluster,
      out,
      log,
      logs,
      handle,
      field,
      status: () => episweep('status', 'out'),
      warn: (job) => run('scancel', '--batch', '--signal=USR2', handle(job)),
      killCoordinator: () =>
        run('kill', '-9', /lock-(\d+)/.exec(readdirSync(join(out, 'journal')).join())[1]),
      setFile: (file, exists) =>
        exists ? writeFileSync(join(dir, file), '') : rmSync(join(dir, file)),
      /** Waits for `submit --wait`, and compares its tables with those of a local run. */
      async expectResults(waiting) {
        const { code, stderr } = await waiting.done;
        expect(code, stderr + log('coordinator') + log('worker-1')).toBe(0);
        localTables ??= episweep('run', 'c.yaml', '--out', 'local').then(() =>
          tableHashes(join(dir, 'local')),
        );
        expect(tableHashes(out)).toEqual(await localTables);
        await cluster.queueEmpties();
      },
      /** Waits for `submit --wait`, and finds the cause in all three places. */
      async expectFailure(waiting, cause) {
        expect(await waiting.done).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
        expect(await episweep('status', 'out')).toMatch(cause);
        expect(log('coordinator')).toMatch(cause);
        await cluster.queueEmpties();
      },
    });
  });
}

onCluster(
  'refuses what could never run, and leaves nothing queued',
  async ({ start, run, out }) => {
    const refuses = async (campaign, options, message, exitCode = 2) => {
      const { code, stderr } = await start(
        'submit',
        campaign,
        '--out',
        'out',
        '--workers',
        '2',
        ...options.split(' '),
      ).done;
      expect([code, stderr]).toEqual([exitCode, expect.stringMatching(message)]);
      expect(await run('squeue', '-h')).toBe('');
    };
    await refuses('large.yaml', '--wait -- --mem 200', /--mem gives it 200 MiB/);
    await refuses('large.yaml', '-- -p short', /default of the partition short gives it 300 MiB/);
    await refuses(
      'c.yaml',
      '-- -p short --time 11',
      /short allows 10 min 0 s, so the job can never start/,
    );
    expect([existsSync(out), await run('squeue', '-h', '-t', 'all')]).toEqual([false, '']);
    // Only Slurm can tell these.
    await refuses('c.yaml', '--coordinator-option=--mem=9G', /can never start.*BadConstraints/);
    await refuses(
      'c.yaml',
      '--coordinator-option=-c64',
      /would not let the coordinator's job start/,
      1,
    );
    await refuses('c.yaml', '-- -p short --time 11 --qos normal', /can never start.* --time/);
  },
);

onCluster('says why a job waits, and when it never will start', async ({ start, run, status }) => {
  const waiting = start(...SUBMIT, '1', '--wait', '--coordinator-option=-pclosed', '--', '-t6');
  await eventually(() => waiting.output.stderr.includes('pending (PartitionDown)'));
  expect(await status()).toMatch(/waiting for Slurm[^]*pending \(PartitionDown\).*\(Dependency\)/);

  await run('scontrol', 'update', 'PartitionName=closed', 'MaxTime=5', 'State=UP');
  const never = /coordinator's job can never start.*PartitionTimeLimit.* --time.*episweep cancel/;
  expect(await waiting.done).toMatchObject({ code: 1, stderr: expect.stringMatching(never) });
  expect(await status()).toMatch(never);
});

onCluster(
  'ends the coordinator when all workers have failed',
  async ({ start, run, out, expectFailure }) => {
    const waiting = start(
      'submit',
      'large.yaml',
      '--out',
      'out',
      '--workers',
      '2',
      '--wait',
      '--',
      '--mem=900',
      '--begin=now+1hour',
    );
    await eventually(() => waiting.output.stdout.includes('Submitted'));
    const update = (role, ...fields) =>
      run('scontrol', 'update', `JobId=${jobId(out, role)}`, ...fields);
    await update('worker', 'MinMemoryNode=200', 'StartTime=now');
    await update('coordinator', 'StartTime=now');
    await expectFailure(
      waiting,
      /no worker can come.* worker 1 and 1 other: .* more memory \(--mem\)\.\n.*worker-1.log ends:\n.* working for/s,
    );
  },
);

onCluster(
  'ends the coordinator when the workers cannot even start',
  async ({ start, expectFailure }) => {
    const waiting = start(
      ...SUBMIT,
      '2',
      '--wait',
      '--coordinator-option=--export=ALL',
      '--',
      '--export=ALL,NODE_OPTIONS=--no-such-flag',
    );
    await expectFailure(
      waiting,
      /no worker can come.* as failed.*worker-\d.log ends:.*--no-such-flag/s,
    );
  },
);

onCluster(
  'stops after three real time limits that are shorter than a block',
  async ({ start, setFile, field, expectFailure }) => {
    setFile('gate', true);
    const waiting = start(...SUBMIT, '1', '--wait', '--', '--time', '1');
    await expectFailure(
      waiting,
      /within the time limit of 1 min 0 s, 3 times in a row.* longer --time/,
    );
    for (const job of ['coordinator', 'worker-1'])
      expect(Number(await field(job, 'RestartCnt'))).toBeLessThan(5);
  },
);

onCluster(
  'writes the tables over more time limits than it has tries, without workers',
  async ({ start, run, warn, setFile, logs, log, out, status }) => {
    const slow = ['--set', 'estimate_ms=600', '--set', 'x={from: 1, to: 30, step: 1}'];
    const waiting = start(...SUBMIT, '1', '--wait', ...slow);
    await logs('worker-1', 'the campaign is complete');
    const savedBytes = () =>
      statSync(join(out, 'journal', 'estimates.bin'), { throwIfNoEntry: false })?.size ?? 0;
    for (let starts = 1; starts <= 4; starts++) {
      await logs('coordinator', 'Listening', starts);
      const before = savedBytes();
      await eventually(() => savedBytes() > before);
      await warn('coordinator');
    }
    await logs('coordinator', 'Listening', 5);
    setFile('hurry', true);
    expect((await waiting.done).code, log('coordinator')).toBe(0);
    expect(await status()).toMatch(/complete[^]*points \(30 rows\)/);
    expect(log('coordinator').match(/Listening/g)).toHaveLength(5);
    expect(await run('squeue', '-h')).toBe('');
  },
);

onCluster(
  'names a point that kills its workers, and finishes the others',
  async ({ start, episweep, expectFailure }) => {
    const points = ['--set', 'x={from: 1, to: 20, step: 1}', '--set', 'replicas=64'];
    const waiting = start(...SUBMIT, '4', '--wait', ...points, '--set', 'fatal=3');
    await expectFailure(waiting, /x=3 fatal=3/);
    // All 64 replicas of the other 19 points.
    expect(await episweep('status', 'out')).toMatch(/progress .*1,216/);
  },
);

onCluster(
  'has workers again when a coordinator with a failed point restarts over its tables',
  async ({ start, setFile, logs, killCoordinator, field, status, expectFailure }) => {
    const points = ['--set', 'x=[1,2]', '--set', 'fatal=2', '--set', 'replicas=512'];
    setFile('slow-tables', true);
    const waiting = start(...SUBMIT, '1', '--wait', ...points);
    await logs('worker-1', 'that failed');
    await eventually(async () => (await field('worker-1', 'State')) === 'PENDING');
    expect(await status()).not.toContain('warning');
    await killCoordinator();
    setFile('slow-tables', false);
    await expectFailure(waiting, /x=2 fatal=2/);
    expect(await status()).toContain('points (2 rows)');
  },
);

onCluster(
  'restarts a killed coordinator and a killed worker in their jobs',
  async ({ start, run, setFile, killCoordinator, logs, log, status, field, expectResults }) => {
    setFile('gate', true);
    const waiting = start(...SUBMIT, '1', '--wait');
    await logs('coordinator', 'joined');
    await run('kill', '-9', /:(\d+) joined/.exec(log('coordinator'))[1]);
    await logs('coordinator', 'joined', 2);

    // The new coordinator stays silent for longer than the worker's patience.
    setFile('slow-start', true);
    await killCoordinator();
    await logs('coordinator', 'killed by SIGKILL; starting it again');
    expect(await status()).toMatch(/state +starting the coordinator/);
    expect((await start(...SUBMIT, '1').done).stderr).toContain('is already submitted');
    await logs('worker-1', 'gave up after 30 s');
    expect([
      await field('coordinator', 'RestartCnt'),
      await field('worker-1', 'RestartCnt'),
    ]).toEqual(['0', '0']);
    setFile('slow-start', false);
    setFile('gate', false);
    await expectResults(waiting);
  },
);

onCluster(
  'ends a coordinator that keeps dying, and lets it be submitted again',
  async ({ start, setFile, killCoordinator, logs, status, expectFailure, expectResults }) => {
    setFile('gate', true);
    const waiting = start(...SUBMIT, '1', '--wait');
    for (let starts = 1; starts <= 5; starts++) {
      await logs('coordinator', 'Listening', starts);
      await killCoordinator();
    }
    await expectFailure(waiting, /died 5 times in a row.* --coordinator-option=--mem/);
    setFile('gate', false);
    await expectResults(start(...SUBMIT, '1', '--wait'));
    expect(await status()).not.toContain('cause');
  },
);

onCluster(
  'brings back jobs that were killed whole',
  async ({ start, run, setFile, logs, handle, status, expectResults }) => {
    const killJob = async (job) => {
      const pids = (
        await run(
          'pgrep',
          '-f',
          job === 'coordinator' ? 'job0*1/slurm_script|js serve' : 'job0*2/slurm_script|js work',
        )
      ).split('\n');
      await run('kill', '-9', ...pids.filter(Boolean));
    };
    setFile('gate', true);
    const waiting = start(...SUBMIT, '1', '--wait');
    await logs('coordinator', 'joined');
    await killJob('worker-1');
    await logs('coordinator', 'joined', 2);
    await killJob('coordinator');
    await eventually(
      async () => !(await run('squeue', '-h', '-t', 'R', '-j', handle('coordinator'))),
    );
    expect(await status()).toMatch(/a worker is about to requeue it|waiting for Slurm/);
    setFile('gate', false);
    await expectResults(waiting);
  },
);

onCluster(
  'replaces the workers that a cancelled coordinator left behind',
  async ({ start, run, episweep, handle, status, expectResults }) => {
    await episweep(...SUBMIT, '2', '--', '--begin=now+1hour');
    await run('scancel', handle('coordinator'));
    expect(await status()).toMatch(/stopped; run the campaign again[^]*2 pending/);
    await expectResults(start(...SUBMIT, '1', '--wait'));
  },
);

onCluster(
  'parks the workers while the coordinator is on hold',
  async ({ start, run, setFile, logs, handle, field, status, expectResults }) => {
    setFile('gate', true);
    const waiting = start(...SUBMIT, '1', '--wait');
    await logs('coordinator', 'joined');
    await run('scontrol', 'requeuehold', handle('coordinator'));
    await logs('worker-1', 'goes back to the queue');
    // A requeued job would start again after 6 s here.
    await sleep(15_000);
    expect([await field('worker-1', 'Reason'), await field('worker-1', 'RestartCnt')]).toEqual([
      'Dependency',
      '1',
    ]);
    expect(await status()).toMatch(/coordinator's job is on hold.*scontrol release/);
    expect(waiting.output.stderr).toContain('is on hold');
    setFile('gate', false);
    await run('scontrol', 'release', handle('coordinator'));
    await expectResults(waiting);
  },
);

onCluster(
  'uses up no tries while the workers wait in the queue',
  async ({ start, run, warn, logs, out, expectResults }) => {
    const waiting = start(
      ...SUBMIT,
      '1',
      '--wait',
      '--coordinator-option=-pdebug',
      '--',
      '-pclosed',
    );
    for (let starts = 1; starts <= 4; starts++) {
      await logs('coordinator', 'Listening', starts);
      await eventually(() =>
        readFileSync(join(out, 'slurm/records/coordinator.json'), 'utf8').includes('waiting'),
      );
      await warn('coordinator');
    }
    await run('scontrol', 'update', 'PartitionName=closed', 'State=UP');
    await expectResults(waiting);
  },
);

onCluster(
  'comes back after pre-emptions, also under SBATCH_NO_REQUEUE, and stays cancelled',
  async ({ startProgram, run, setFile, logs, handle, field, expectFailure }) => {
    setFile('gate', true);
    const waiting = startProgram(
      'env',
      'SBATCH_NO_REQUEUE=1',
      process.execPath,
      EPISWEEP,
      ...SUBMIT,
      '1',
      '--wait',
    );
    for (let starts = 1; starts <= 4; starts++) {
      await logs('worker-1', 'working for', starts);
      await run(
        'sbatch',
        '-p',
        'urgent',
        '-N2',
        '--exclusive',
        '-o',
        '/dev/null',
        '--wrap',
        'true',
      );
    }
    await logs('worker-1', 'working for', 5);
    expect(waiting.output.stderr).toContain('SBATCH_NO_REQUEUE is ignored');
    await run('scancel', handle('worker-1'));
    await expectFailure(waiting, /no worker can come: their jobs were cancelled/);
    expect(await field('worker-1', 'RestartCnt')).toBe('4');
  },
);

onCluster(
  'works on the node that an exclusive partition gives the coordinator',
  async ({ start, log, expectResults }) => {
    // The partition has one node, so the workers' own job never starts.
    const waiting = start(...SUBMIT, '1', '--wait', '--', '-p', 'whole');
    await expectResults(waiting);
    expect(waiting.output.stderr).toContain('a further worker runs beside it');
    expect([log('worker-0'), log('worker-1')]).toEqual([
      expect.stringContaining('working for'),
      '',
    ]);
  },
);
