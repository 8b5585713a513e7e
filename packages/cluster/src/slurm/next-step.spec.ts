import { expect, it } from 'vitest';
import { nextStep } from './next-step.js';

const FOR_EVER = 300;

/**
 * Plays a job in which the same thing happens in every run. `happens(i)` gives what the process
 * notes as `run`, and the rest of the situation at its exit. Returns the last step, with the numbers
 * of runs and of requeues.
 */
async function play(name, happens) {
  let [restartCount, runs, step] = [0, 0, undefined];
  const world = { journalMark: 'start', pointsGivenUp: undefined };
  const next = ({ run, job, coordinator = 'listening', ending, ...exit } = {}) =>
    nextStep({
      name,
      restartCount,
      ...world,
      record: step && { ...step.record, ...(run && { run }), ...(ending && { ending }) },
      ownJob: async () => (job === null ? undefined : { restartCount, limitSeconds: 120, ...job }),
      coordinator: async () => coordinator,
      ...exit,
    });
  for (step = await next(); step.action === 'run' && runs < FOR_EVER;) {
    const {
      journalMark = world.journalMark,
      pointsGivenUp,
      isKilled,
      ...exit
    } = happens(runs++, restartCount);
    Object.assign(world, { journalMark, pointsGivenUp });
    if (!isKilled) step = await next(exit);
    if (isKilled || (step.action !== 'run' && !step.record.ending)) {
      restartCount++;
      step = await next();
    }
  }
  return { runs, requeues: restartCount, cause: step.record.ending?.cause };
}

const warned = { status: 143, signal: 'USR2' };
const joined = { run: { hasJoined: true } };
const alone = { status: 1, run: { absence: 'cannot reach the coordinator' } };
const killed = { status: 137, ...joined };

it.each([
  [
    'coordinator',
    { ...warned, run: { phase: 'computing', slowPoint: 'x=3' } },
    3,
    /^no block .* 2 min 0 s.* --time.* x=3/,
  ],
  ['coordinator', { ...warned, run: { phase: 'estimating' } }, 3, /^no estimate.* --time/],
  ['coordinator', { ...warned, run: {} }, 3, /reading the journal.* --time/],
  ['coordinator', { ...warned, job: null }, 3, /within the time limit, 3 times/],
  ['coordinator', { status: 137 }, 5, /killed by SIGKILL.* --coordinator-option=--mem/],
  ['coordinator', { status: 1 }, 5, /crashed with exit code 1/],
  ['coordinator', { isKilled: true }, 10, /whole job was killed/],
  [1, { ...warned, ...joined }, 3, /^no block.* --time/],
  [1, { status: 143, signal: 'TERM', job: { isPastLimit: true }, ...joined }, 3, /--time/],
  [1, killed, 40, /killed by SIGKILL.* --mem/],
  [1, { ...alone, coordinator: 'listening' }, 6, /^cannot reach the coordinator.* TCP/],
  [1, { ...alone, coordinator: 'queued' }, 5, /without meeting the coordinator/],
  [1, { ...alone, coordinator: 'returning' }, 30, /without meeting the coordinator/],
  [1, { ...warned, run: {}, coordinator: 'queued' }, 5, /without meeting the coordinator/],
  [1, { status: 2, ending: { cause: 'too little memory' } }, 1, /^too little memory$/],
])('ends job %s after %j in %i runs without progress', async (name, exit, runs, cause) => {
  expect(await play(name, () => exit)).toMatchObject({ runs, cause: expect.stringMatching(cause) });
});

it.each([
  ['coordinator', { ...warned, run: { phase: 'computing' } }],
  ['coordinator', { status: 137 }],
  ['coordinator', { isKilled: true }],
  [1, { ...warned, ...joined }],
  [1, { status: 137, run: { hasJoined: true, hasDelivered: true } }],
  [1, { ...alone, coordinator: 'queued' }],
])('lets job %s go on after %j while the campaign moves now and then', async (name, exit) => {
  const { runs } = await play(name, (i) => ({ ...exit, journalMark: String(Math.floor(i / 3)) }));
  expect(runs).toBe(FOR_EVER);
});

it.each([
  [
    'waits for its workers to be placed',
    'coordinator',
    () => ({ ...warned, run: { phase: 'waiting' } }),
  ],
  ['is pre-empted with a warning', 1, () => ({ ...warned, ...joined, job: { isPreempted: true } })],
  [
    'is pre-empted',
    'coordinator',
    () => ({ status: 143, signal: 'TERM', job: { isPreempted: true } }),
  ],
  [
    'is requeued by Slurm',
    1,
    (_, count) => ({ status: 143, signal: 'TERM', job: { restartCount: count + 1 } }),
  ],
  [
    'waits for a coordinator that does not listen yet',
    1,
    () => ({ ...alone, coordinator: 'busy' }),
  ],
  ['meets its limit before the coordinator listens', 1, () => ({ ...warned, coordinator: 'busy' })],
  [
    'misses the coordinator often, but not in a row',
    1,
    (i) => ({ status: 1, run: { ...alone.run, hasJoined: i % 5 === 0 } }),
  ],
  [
    'gives way to a queued coordinator that it has worked for',
    1,
    () => ({ status: 1, run: { ...alone.run, hasJoined: true }, coordinator: 'queued' }),
  ],
  ['dies of one point after another', 1, (i) => ({ ...killed, pointsGivenUp: Math.floor(i / 7) })],
])('uses up no tries of a job that %s', async (_, name, happens) => {
  expect(await play(name, happens)).toMatchObject({ runs: FOR_EVER, cause: undefined });
});

it('restarts a killed process without going through the queue', async () => {
  expect(await play(1, () => killed)).toMatchObject({ requeues: 0 });
});

it.each([
  [killed, 100],
  [alone, 6],
])('ends a worker that only ever has %j, while the others do the work', async (exit, runs) => {
  expect(await play(1, (i) => ({ ...exit, journalMark: String(i) }))).toMatchObject({ runs });
});

it('does not count as progress the points that a coordinator gives up anew after each start', async () => {
  const happens = (i) => ({ ...warned, run: { phase: 'computing' }, pointsGivenUp: 1 + (i % 2) });
  expect(await play('coordinator', happens)).toMatchObject({ runs: 3 });
});

it('puts a worker on call when it is sent away from a campaign with failures', async () => {
  const situation = { name: 1, restartCount: 0, journalMark: '' };
  const { record } = await nextStep(situation);
  const sentAway = { ...record, run: { wasSentAway: true }, ending: { cause: 'shards failed' } };
  const held = await nextStep({ ...situation, status: 1, record: sentAway });
  expect(held).toMatchObject({
    action: 'requeuehold',
    record: { isOnCall: true, ending: undefined },
  });

  // Slurm's SIGTERM may hit the step as it exits, and the script then takes it again.
  const ownJob = async () => ({ restartCount: 1 });
  const again = await nextStep({
    ...situation,
    status: 1,
    signal: 'TERM',
    record: held.record,
    ownJob,
  });
  expect(again).toEqual({ action: 'exit', record: held.record });
  expect((await nextStep({ ...situation, record: again.record })).record.isOnCall).toBe(false);
});

it.each([
  ['is cancelled', { status: 143, signal: 'TERM' }],
  ['finds the coordinator gone', { ...alone, coordinator: 'gone' }],
  ['finishes just as it is warned', { ...warned, ending: {} }],
])('ends a job that %s, without a cause', async (_, exit) => {
  expect(await play(1, () => exit)).toEqual({ runs: 1, requeues: 0, cause: undefined });
});
