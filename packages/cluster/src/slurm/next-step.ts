// Decides what a job does when it starts, and each time that its process exits. Whatever it
// repeats, it repeats only a few times unless the campaign has moved on in between.
import { constants } from 'node:os';
import { formatDuration } from '@episweep/model';
import type { JobName } from './paths.js';
import type { JobDetails } from './queue.js';
import type { JobRecord, Run, Setbacks } from './records.js';

const MOST_TIME_LIMITS: number = 3;
const MOST_COORDINATOR_DEATHS: number = 5;
const MOST_JOB_DEATHS: number = 10;
const MOST_MISSED_MEETINGS: number = 5;

/**
 * A point that kills its worker takes several deaths to find, and the search for one such point may
 * overlap with that for others.
 */
const MOST_WORKER_DEATHS: number = 40;

/** A worker that only ever dies, while the others do the work, is probably on a bad node. */
const MOST_DEATHS_IN_VAIN: number = 100;

/**
 * A worker waits half a minute for the coordinator in each run. So this many runs outlast the two
 * minutes for which Slurm delays a requeued job.
 */
const MOST_MISSES: number = 6;

const NO_SETBACKS: Setbacks = { timeLimits: 0, deaths: 0, jobDeaths: 0, missedMeetings: 0 };

/** A shell reports death by a signal as this plus the signal's number. */
const SIGNAL_BASE: number = 128;

/**
 * The coordinator as a worker sees it. It is `returning` for a short while after it was requeued,
 * and `busy` while it is about to listen, is suspended, or Slurm does not answer.
 */
export type CoordinatorState = 'listening' | 'busy' | 'returning' | 'queued' | 'gone';

export interface Situation {
  readonly name: JobName;
  readonly record?: JobRecord;
  /** The process's exit status, as the shell gives it. Undefined at the start of the job. */
  readonly status?: number;
  /** Slurm sends USR2 shortly before the time limit, and TERM when it ends the job. */
  readonly signal?: 'USR2' | 'TERM';
  readonly restartCount: number;
  readonly journalMark: string;
  /** Undefined if no coordinator is running. */
  readonly pointsGivenUp?: number;
  /** These two ask Slurm, so they are called only where the answer matters. */
  ownJob(): Promise<JobDetails | undefined>;
  coordinator(): Promise<CoordinatorState>;
}

export interface Step {
  /** `exit` ends the script. The job is over if the record has an ending, and else up to Slurm. */
  readonly action: 'run' | 'requeue' | 'requeuehold' | 'exit';
  readonly record: JobRecord;
  /** A line for the job's log. */
  readonly news?: string;
}

export async function nextStep(situation: Situation): Promise<Step> {
  const { status, signal, record: { run } = {} } = situation;
  const record = withProgress(situation);
  if (status === undefined) return atStart(situation, record, run !== undefined);
  // A coordinator that restarts before its tables are written tries the failed shards again.
  if (run?.wasSentAway && !signal && situation.name !== 0)
    return { action: 'requeuehold', record: { ...record, ending: undefined, isOnCall: true } };
  if (record.ending) return { action: 'exit', record };
  if (signal) return afterSignal(situation, record, run ?? {});
  if (run?.absence !== undefined) return withoutCoordinator(situation, record, run.absence);
  return afterDeath(situation, record, status);
}

/** The record after a run, with the counts cleared that progress has made obsolete. */
function withProgress({ record, restartCount, journalMark, ...now }: Situation): JobRecord {
  const { run, pointsGivenUp: givenUpBefore = 0 } = record ?? {};
  const { pointsGivenUp = givenUpBefore } = now;
  // A worker's deaths serve to find the points that kill it. For the coordinator only the journal
  // counts, since that is all that it has after a restart.
  const hasFoundPoint =
    now.name !== 'coordinator' && pointsGivenUp > 0 && pointsGivenUp !== givenUpBefore;
  const hasMovedOn = !record || record.journalMark !== journalMark || hasFoundPoint;
  return {
    restartCount,
    journalMark,
    pointsGivenUp,
    setbacks: hasMovedOn ? NO_SETBACKS : record.setbacks,
    deathsInVain: hasFoundPoint || run?.hasDelivered ? 0 : (record?.deathsInVain ?? 0),
    misses: run?.hasJoined ? 0 : (record?.misses ?? 0),
    hasMetCoordinator: Boolean(run?.hasJoined ?? record?.hasMetCoordinator),
    isOnCall: record?.isOnCall,
    ending: record?.ending,
  };
}

/** Counts a setback, unless the run that it ended had moved the campaign on. */
function withSetback(situation: Situation, record: JobRecord, kind: keyof Setbacks): JobRecord {
  if (situation.record?.journalMark !== record.journalMark) return record;
  return { ...record, setbacks: { ...record.setbacks, [kind]: record.setbacks[kind] + 1 } };
}

function atStart(situation: Situation, before: JobRecord, wasKilled: boolean): Step {
  const fresh = {
    ...before,
    misses: 0,
    hasMetCoordinator: false,
    isOnCall: false,
    ending: undefined,
  };
  const record = wasKilled ? withSetback(situation, fresh, 'jobDeaths') : fresh;
  if (record.setbacks.jobDeaths < MOST_JOB_DEATHS) return runAgain(record);
  return giveUp(
    record,
    `the whole job was killed ${MOST_JOB_DEATHS} times in a row, with nothing finished in between. ${memoryAdvice(situation.name)}`,
  );
}

async function afterSignal(situation: Situation, record: JobRecord, run: Run): Promise<Step> {
  const { name, signal } = situation;
  // Worker 0 comes and goes with the coordinator's job.
  if (name === 0) return { action: 'exit', record };
  const job = await situation.ownJob();
  if (job && job.restartCount > record.restartCount) return { action: 'exit', record };
  if (job?.isPreempted) return requeue(record, 'the job was pre-empted');
  if (signal === 'TERM' && !job?.isPastLimit) {
    // Without Slurm's answer, the other jobs find out later whether to bring this one back.
    return { action: 'exit', record: job ? { ...record, ending: {} } : record };
  }

  const news = 'the time limit is near';
  if (name === 'coordinator' && run.phase === 'waiting') return requeue(record, news);
  if (name !== 'coordinator' && !record.hasMetCoordinator) {
    if ((await situation.coordinator()) === 'busy') return requeue(record, news);
    return afterMissedMeeting(situation, record, news);
  }
  const counted = withSetback(situation, record, 'timeLimits');
  if (counted.setbacks.timeLimits < MOST_TIME_LIMITS) return requeue(counted, news);
  const limit = job?.limitSeconds ?? Infinity;
  return giveUp(
    counted,
    `${whatTookTooLong(name, run)} within the time limit${limit < Infinity ? ` of ${formatDuration(limit)}` : ''}, ` +
      `${MOST_TIME_LIMITS} times in a row. Submit again with a longer --time.` +
      (run.slowPoint ? ` The point that ran longest was ${run.slowPoint}.` : ''),
  );
}

function whatTookTooLong(name: JobName, { phase }: Run): string {
  if (name !== 'coordinator' || phase === 'computing') return 'no block was finished';
  return phase
    ? 'no estimate was finished'
    : 'the coordinator did not get past reading the journal';
}

async function withoutCoordinator(
  situation: Situation,
  before: JobRecord,
  absence: string,
): Promise<Step> {
  const state = await situation.coordinator();
  if (state === 'gone')
    return { action: 'exit', record: { ...before, ending: {} }, news: 'the coordinator has ended' };
  if (state === 'busy') return runAgain({ ...before, misses: 0 });
  const record = { ...before, misses: before.misses + 1 };
  if (state !== 'queued' && record.misses < MOST_MISSES) return runAgain(record);
  if (state === 'listening') {
    return giveUp(
      record,
      `${absence}, ${MOST_MISSES} times in a row, although the coordinator is running. ` +
        'The nodes must be able to reach each other over TCP: try another --partition, or --exclude this node.',
    );
  }
  // The place that the coordinator waits for may be this worker's.
  const news = 'the coordinator is in the queue';
  if (situation.name === 0) return { action: 'exit', record };
  return record.hasMetCoordinator
    ? requeue(record, news)
    : afterMissedMeeting(situation, record, news);
}

function afterMissedMeeting(situation: Situation, before: JobRecord, news: string): Step {
  const record = withSetback(situation, before, 'missedMeetings');
  if (record.setbacks.missedMeetings < MOST_MISSED_MEETINGS) return requeue(record, news);
  return giveUp(
    record,
    `its job ran ${MOST_MISSED_MEETINGS} times in a row without meeting the coordinator. Slurm must be able to ` +
      'run both at once: try a longer --time, fewer --cpus-per-task, or --coordinator-option=--partition=NAME.',
  );
}

function afterDeath(situation: Situation, before: JobRecord, status: number): Step {
  const { name } = situation;
  const isWorker = name !== 'coordinator';
  const record = {
    ...withSetback(situation, before, 'deaths'),
    deathsInVain: isWorker ? before.deathsInVain + 1 : 0,
  };
  const [signal] =
    Object.entries(constants.signals).find(([, number]) => number === status - SIGNAL_BASE) ?? [];
  const death = `the ${isWorker ? 'worker' : name} ${signal ? `was killed by ${signal}` : `crashed with exit code ${status}`}`;
  const count =
    record.deathsInVain >= MOST_DEATHS_IN_VAIN ? record.deathsInVain : record.setbacks.deaths;
  if (count < (isWorker ? MOST_WORKER_DEATHS : MOST_COORDINATOR_DEATHS))
    return { ...runAgain(record), news: `${death}; starting it again` };
  return giveUp(
    record,
    `${death}. It has died ${count} times in a row without finishing anything. ${memoryAdvice(name)}`,
  );
}

function memoryAdvice(name: JobName): string {
  const option = name === 'coordinator' ? '--coordinator-option=--mem=SIZE' : '--mem';
  return `If it ran out of memory, ask for more with ${option}.`;
}

function runAgain(record: JobRecord): Step {
  return { action: 'run', record: { ...record, run: {} } };
}

function requeue(record: JobRecord, why: string): Step {
  return { action: 'requeue', record, news: `${why}, so this job goes back to the queue` };
}

function giveUp(record: JobRecord, cause: string): Step {
  return { action: 'exit', record: { ...record, ending: { cause } } };
}
