import { expect, it } from 'vitest';
import { variablesFor } from './options.js';
import { MIB } from './quantities.js';
import { Submission } from './submission.js';

const NODES = { count: 10, cpus: 16, cpusPerCore: 1, mib: 64_000 };

const partition = (name, rest) => ({
  name,
  defaultSeconds: Infinity,
  mostSeconds: Infinity,
  mostMib: Infinity,
  sharing: 'usual',
  nodes: [NODES],
  ...rest,
});

const PARTITIONS = [
  partition('main', { isDefault: true }),
  partition('short', { defaultSeconds: 300, mostSeconds: 3600, defaultMibPerCpu: 600 }),
  partition('threaded', { defaultMibPerCpu: 600, nodes: [{ ...NODES, cpusPerCore: 2 }] }),
  partition('small', { defaultMib: 500, mostMib: 900 }),
  partition('whole', { sharing: 'exclusive', defaultMibPerCpu: 1000 }),
  partition('desk', { allotsMemory: true, nodes: [{ ...NODES, count: 1 }] }),
];

/** `line` is the options, after any variables. A worker needs 1,000 MiB, and 20 for each thread. */
function submit(line, { coordinatorOptions = [], ...needs } = {}) {
  const words = line.split(' ').filter(Boolean);
  const variables = words.filter((word) => word.startsWith('SBATCH_'));
  return new Submission({
    dir: '/out',
    episweep: ['episweep'],
    workers: 5,
    sbatchOptions: words.slice(variables.length),
    coordinatorOptions,
    env: Object.fromEntries(variables.map((word) => word.split('='))),
    partitions: PARTITIONS,
    needs: {
      workerBytes: (threads) => (1000 + 20 * threads) * MIB,
      longestSeconds: 0,
      coordinatorThreads: () => 1,
      coordinatorBytes: (_, threads) => (100 + 200 * threads) * MIB,
      ...needs,
    },
  });
}

const optionsOf = (submission) => submission.coordinatorArguments().slice(2, -1).join(' ');

it.each([
  ['--mem 1019', /needs about 1,020 MiB .* --mem gives it 1,019 MiB. Ask for --mem=1275M/],
  ['--mem=1G -c 16', /16 threads needs about 1,320 MiB/],
  ['--mem-per-cpu=500M -c2', /--mem-per-cpu gives it 1,000 MiB/],
  ['--mem-per-c 500', /gives it 500 MiB/],
  ['SBATCH_MEM_PER_NODE=200', /gives it 200 MiB/],
  ['SBATCH_MEM_PER_CPU=200', /gives it 200 MiB/],
  ['SBATCH_PARTITION=short', /the default of the partition short gives it 600 MiB/],
  ['-p small', /small has at most 900 MiB .* --partition/],
  ['-p small --mem=2G', /2,048 MiB, and the partition small allows 900 MiB.* never start/],
  [
    '--part=short -c2 -t 1:00:01',
    /1 h 1 min, and the partition short allows 1 h 0 min.* never start/,
  ],
  ['SBATCH_TIMELIMIT=1-0 -pshort -c2', /24 h 0 min/],
  ['-pshort -c2 --time=0', /unlimited time/],
  ['-p desk --mem=4G -c 16', /one node.* lower --cpus-per-task/],
  ['-p desk --mem=4G --exclusive', /one node.* --exclusive/],
  ['-p desk', /one node.* --mem/],
  ['SBATCH_CLUSTERS=other', /SBATCH_CLUSTERS cannot be used/],
])('refuses %s', (line, message) => {
  expect(() => submit(line)).toThrow(message);
});

it.each([
  '',
  '--mem 1020',
  '--mem=0',
  '--mem=200 --mem=2G',
  '--mem-per-cpu=100 --exclusive',
  '--mem-per-gpu=100 --gpus=1',
  'SBATCH_MEM_PER_NODE=200 --mem-per-cpu=2G',
  'SBATCH_EXCLUSIVE= -p short',
  '-p short -c 2 -t 60',
  '-p threaded',
  '-p short,main -t 600',
  '-p short -c 2 -t 600 --time-min=30',
  '-p short -c 2 -t 600 --qos long',
  '-p unheard-of -t 600',
  '-p desk -c 15 --mem=60000',
])('accepts "%s" without a word', (line) => {
  expect(submit(line).warnings).toEqual([]);
});

it('refuses a time limit only far below the forecast, and only where it can be raised', () => {
  const withLimit = (line, longestSeconds) => submit(line, { longestSeconds }).warnings;
  expect(withLimit('-t 10', 500)).toEqual([]);
  expect(withLimit('-t 10', 2900)).toEqual([expect.stringContaining('--time=99.')]);
  expect(() => withLimit('-t 10', 3100)).toThrow(/forecast to take 51 min 40 s.* --time=105\./);
  expect(() => withLimit('-p short -c2', 3100)).toThrow(/time limit of 5 min/);
  expect(withLimit('-p short -c2 -t 60', 1e6)).toEqual([expect.stringContaining('--partition')]);
  expect(withLimit('-t 1', 0)).toEqual([expect.stringContaining('Raise --time')]);
  expect(() => submit('', { longestSeconds: 3100, coordinatorOptions: ['-t10'] })).toThrow(
    /10 min/,
  );
});

it("sizes the coordinator by the plan, within the partition and the user's choices", () => {
  expect(optionsOf(submit('--mem-per-c=4G --excl -t 9'))).toBe('--mem=1024M -t 9');
  expect(optionsOf(submit('', { coordinatorThreads: (cores) => cores - 1 }))).toBe(
    '--cpus-per-task=4 --mem=1350M',
  );
  expect(optionsOf(submit('', { coordinatorOptions: ['-c8'] }))).toBe('--mem=2550M -c8');
  expect(optionsOf(submit('', { coordinatorOptions: ['-psmall'] }))).toBe('--mem=900M -psmall');
  const starved = submit('', { coordinatorOptions: ['--mem=200'] });
  expect([optionsOf(starved), starved.warnings]).toEqual([
    '--mem=200',
    [expect.stringContaining('may need 300 MiB')],
  ]);
  expect(() => submit('', { coordinatorOptions: ['--no-requeue'] })).toThrow(/cannot be used/);
});

it('puts a worker on the rest of a whole node', () => {
  const submission = submit('-p whole');
  expect(optionsOf(submission)).toBe('--mem=17024M -p whole');
  expect(submission.scripts.coordinator).toContain(
    'SLURM_CPUS_PER_TASK=15 SLURM_MEM_PER_NODE=16000 ',
  );
  expect(submit('-p whole', { coordinatorOptions: ['-pmain'] }).warnings).toEqual([]);
});

it('keeps from sbatch the variables that would undo what a job asks for', () => {
  const env = { SBATCH_NO_REQUEUE: '1', SBATCH_EXCLUSIVE: '', SBATCH_GRES: 'gpu', SBATCH_QOS: 'a' };
  expect(Object.keys(variablesFor('coordinator', env))).toEqual(['SBATCH_QOS']);
  expect(Object.keys(variablesFor('worker', env))).toEqual(Object.keys(env).slice(1));
  expect(submit('SBATCH_NO_REQUEUE=1').warnings).toEqual([expect.stringContaining('is ignored')]);
});
