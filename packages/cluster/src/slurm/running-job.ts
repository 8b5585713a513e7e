// A job as its own processes see it. They note in its record what they do, and between their runs
// the batch script asks for the next step.
import { setTimeout as sleep } from 'node:timers/promises';
import { EpisweepError, messageOf } from '@episweep/model';
import { journalDirOf, readProgress } from '@episweep/store';
import { slurm } from './commands.js';
import { journalMarkOf } from './journal-mark.js';
import { logEnding } from './logs.js';
import { type CoordinatorState, nextStep, type Situation } from './next-step.js';
import { type JobName, type Role } from './paths.js';
import { detailsOf, handleOf, isQueued, jobIdOf, jobsOf } from './queue.js';
import {
  type JobRecord,
  readRecord,
  type Run,
  workersWithRecords,
  writeRecord,
} from './records.js';
import { revive } from './revival.js';

/** A busy controller may drop a request. All tries must fit between the warning and the limit. */
const REQUEST_TRIES: number = 3;
const RETRY_MS: number = 1000;

/** How long running workers get to end by themselves, once the coordinator has. */
const PARTING_MS: number = 2000;

export class RunningJob {
  private readonly name: JobName;
  private readonly handle: string;
  private run: Run = {};
  private readonly restartCount: number = Number(process.env.SLURM_RESTART_COUNT ?? 0);

  /** `dir` is the result folder. The rest comes from the variables that Slurm sets in a job. */
  constructor(
    readonly dir: string,
    role: Role,
  ) {
    const {
      SLURM_JOB_ID: id,
      SLURM_ARRAY_JOB_ID: arrayId,
      SLURM_ARRAY_TASK_ID: task,
    } = process.env;
    if (!id) throw new EpisweepError('input', 'this is only for the jobs of "episweep submit"');
    this.name = role === 'coordinator' ? role : Number(task ?? 0);
    this.handle = arrayId ? handleOf({ id: arrayId, name: this.name }) : id;
  }

  /** Notes what the process is doing. It is cheap to note the same thing again. */
  note(news: Run): void {
    if (Object.entries(news).every(([key, value]) => this.run[key as keyof Run] === value)) return;
    this.run = { ...this.run, ...news };
    this.update((record) => ({ ...record, run: this.run }));
  }

  /** Notes that the process must not run again: it has finished, or has failed for this cause. */
  end(cause?: string): void {
    this.update((record) => ({ ...record, ending: { cause } }));
  }

  /** Takes the job's next step. Returns true if that is to run the process, which is up to the caller. */
  async step(
    exit: Pick<Situation, 'status' | 'signal'>,
    log: (line: string) => void,
  ): Promise<boolean> {
    const { dir, name, restartCount } = this;
    const before = readRecord(dir, name);
    const { action, record, news } = await nextStep({
      ...exit,
      name,
      restartCount,
      record: before,
      journalMark: journalMarkOf(dir),
      pointsGivenUp: readProgress(journalDirOf(dir))?.pointsGivenUp,
      ownJob: () => detailsOf(this.handle),
      coordinator: () => this.findCoordinator(log),
    });
    if (news) log(news);
    try {
      writeRecord(dir, name, record);
      if (action === 'requeue' || action === 'requeuehold') await this.requeue(action);
      if (action !== 'exit' || !record.ending) return action === 'run';
      // A cause that the process gave is in the log already.
      const { cause } = record.ending;
      if (cause && cause !== before?.ending?.cause)
        this.fail(cause + (before?.run?.phase === 'computing' ? this.workerLog() : ''), log);
    } catch (error) {
      // Without its record the job could not count its tries, so it stops.
      this.fail(messageOf(error), log);
    }
    if (name === 'coordinator') await this.dismissWorkers();
    return false;
  }

  private fail(cause: string, log: (line: string) => void): void {
    log(`error: ${cause}`);
    this.end(cause);
  }

  /** Never fails: a process must not stop because it could not say what it does. */
  private update(change: (record: JobRecord) => JobRecord): void {
    const record = readRecord(this.dir, this.name);
    try {
      if (record) writeRecord(this.dir, this.name, change(record));
    } catch {
      // The next step meets the same fault, and reports it.
    }
  }

  private workerLog(): string {
    const name = workersWithRecords(this.dir).at(0);
    return name === undefined ? '' : logEnding(this.dir, name);
  }

  private async findCoordinator(log: (line: string) => void): Promise<CoordinatorState> {
    const { dir } = this;
    const jobs = await jobsOf(dir, ['coordinator']).catch(() => undefined);
    if (!jobs) return 'busy';
    const [job] = jobs;
    if (jobs.length === 0) return 'gone';
    if (!isQueued(job)) {
      if (await revive(dir, job)) {
        log(`the coordinator's job has ended as ${job.state}, and is requeued`);
        return 'returning';
      }
      // Another worker may have brought it back just now.
      const later = await jobsOf(dir, ['coordinator']).catch(() => undefined);
      return later && !later.some(isQueued) ? 'gone' : 'returning';
    }
    if (job.state === 'running')
      return readRecord(dir, job.name)?.run?.phase ? 'listening' : 'busy';
    if (['suspended', 'stopped', 'configuring'].includes(job.state)) return 'busy';
    return job.state === 'completing' || job.reason === 'BeginTime' ? 'returning' : 'queued';
  }

  private async requeue(command: 'requeue' | 'requeuehold'): Promise<void> {
    const { handle } = this;
    // The coordinator has cancelled this job, or is about to, and a requeue would undo that.
    if (readRecord(this.dir, 'coordinator')?.ending) return;
    // Slurm answers by sending SIGTERM to every process of the job, scontrol included.
    process.on('SIGTERM', () => undefined);
    await withRetries(() =>
      slurm('scontrol', [command, handle]).catch(async (error: unknown) => {
        if (((await detailsOf(handle))?.restartCount ?? 0) > this.restartCount) return;
        throw new EpisweepError(
          'failure',
          `the job could not requeue itself. Submit again to resume, with a longer --time if the cluster forbids requeueing. ${messageOf(error)}`,
        );
      }),
    );
    if (this.name === 'coordinator' || command === 'requeuehold') return;
    // So the worker takes no place while the coordinator has none. Only a pending job can be given a
    // dependency. If this fails, the worker starts in vain, and counts that.
    const dependency = `Dependency=after:${jobIdOf(this.dir, 'coordinator')}`;
    await withRetries(() => slurm('scontrol', ['update', `JobId=${handle}`, dependency])).catch(
      () => undefined,
    );
  }

  private async dismissWorkers(): Promise<void> {
    const id = jobIdOf(this.dir, 'worker');
    if (!id) return;
    await slurm('scancel', ['--quiet', '--state=PENDING', id]).catch(() => undefined);
    await sleep(PARTING_MS);
    await withRetries(() => slurm('scancel', ['--quiet', id]));
  }
}

async function withRetries(request: () => Promise<unknown>): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      await request();
      return;
    } catch (error) {
      if (tries === REQUEST_TRIES) throw error;
      await sleep(RETRY_MS);
    }
  }
}
