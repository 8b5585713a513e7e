// Checks on its first calls that a program takes all its chance from {seed}. It may ignore the seed, so
// that replicas are alike, or take chance from elsewhere, so that no call can be repeated. Which calls
// are checked depends on the clock, but a correct program's results do not.
import {
  describeValues,
  EpisweepError,
  findDifference,
  formatCount,
  ModelMistake,
  runShard,
  type Simulator,
  type UserModule,
} from '@episweep/model';
import { fingerprintsOf, repeatsOneReplica, seedsToConvict } from './likeness.js';
import { programModel } from './model.js';
import { type CallRequest, type Program, ProgramCalls } from './program.js';
import type { Printed } from './row-reader.js';
import { seedOf } from './seeds.js';
import { findTimesMismatch, hasTimes, timesIn } from './tally.js';

/** A thread spends about this long at most on further calls at its start. */
const FREE_MS: number = 10_000;

/** Beyond that, it repeats a point's first call once, unless twice that might not fit into a job. */
const LONGEST_REPEATED_MS: number = 300_000;

/** The most further seeds that are tried at one point. */
const MOST_TRIED_SEEDS: number = 32;

/** Calls are repeated until so many replicas have come out the same, since a few could by luck. */
const REPEATED_REPLICAS: number = 16;

/** From then on, one call in so many is repeated. */
const CALLS_PER_REPEAT: number = 500;

/** A campaign of calls that are shorter than this may be over before the clock shows another second. */
const SHORT_MS: number = 100;

const SECOND_MS: number = 1000;
const CLOCK_LAG_MS: number = 20;

const SEED_ADVICE: string =
  'Seed its generator with {seed}, once, at the start. If the replicas are rightly alike, write "check_seed: false" in the description.';

interface MadeCall {
  readonly request: CallRequest;
  readonly printed: Printed;
  readonly ms: number;
  readonly endedAtMs: number;
}

/** The first call that a thread made at its present point, with which later ones are compared. */
interface FirstCall extends MadeCall {
  /** The indices of the other calls that have given the same rows. */
  readonly alike: Set<number>;
}

/** Runs a user's program on a thread, and audits some of its calls. */
export function programSimulator(
  module: UserModule,
  calls: ProgramCalls = new ProgramCalls(JSON.parse(module.code) as Program),
): Simulator {
  const audit = new CallAudit(calls);
  const model = programModel(module, calls, (request) => audit.call(request));
  return {
    model,
    build: () => ({}),
    childCpuSeconds: () => calls.cpuSeconds,
    prepare:
      (seed, points, context, startPoint, keep = []) =>
      (firstBlock) =>
        points.flatMap((point, index) => {
          startPoint(index);
          return runShard(
            model,
            seed,
            { points: [point], firstBlock, blockCount: 1, keep: [keep[index]] },
            context,
          );
        }),
  };
}

class CallAudit {
  private readonly program: Program;
  private callCount: number = 0;
  private spentMs: number = 0;
  private first: FirstCall | undefined;
  /** Whether two seeds have given different rows at one point. */
  private hasSeenChance: boolean = false;
  private repeatedReplicas: number = 0;
  /** The calls that are to be repeated once the clock shows another second. */
  private readonly awaitingClock: MadeCall[] = [];

  constructor(private readonly calls: ProgramCalls) {
    this.program = calls.program;
  }

  call(request: CallRequest): Printed {
    const { isDeterministic, callsPerBlock } = this.program;
    const made = this.make(request);
    this.callCount++;
    const looksForChance = !isDeterministic && !this.hasSeenChance;
    if (this.first?.request.key === request.key) {
      if (request.index % callsPerBlock === 0) this.compareTimes(this.first, made);
      if (looksForChance) this.compareSeeds(this.first, made);
    } else {
      this.first = { ...made, alike: new Set() };
      if (looksForChance) this.tryOtherSeeds(this.first);
    }
    this.repeatIfDue(made);
    return made.printed;
  }

  private make(request: CallRequest): MadeCall {
    const startMs = performance.now();
    const printed = this.calls.call(request);
    return { request, printed, ms: performance.now() - startMs, endedAtMs: Date.now() };
  }

  private compareTimes(one: MadeCall, other: MadeCall): void {
    const { program } = this;
    const mismatch =
      hasTimes(program) &&
      findTimesMismatch(program, timesIn(program, other.printed), timesIn(program, one.printed));
    if (mismatch) throw this.mistake(`${mismatch}.`, one, other);
  }

  /** Makes the next calls of a point ahead of their turn, as long as they may show a mistake. */
  private tryOtherSeeds(first: FirstCall): void {
    const { request, ms } = first;
    const needed = this.seedsToConvict(first);
    const most = needed <= MOST_TRIED_SEEDS ? needed : Number(this.callCount === 1);
    for (let i = 1; i <= most && !this.hasSeenChance && this.spentMs + 2 * ms < FREE_MS; i++) {
      this.spentMs += ms;
      try {
        this.compareSeeds(first, this.make({ ...request, index: request.index + i }));
      } catch (error) {
        // That call may be no part of the campaign. If it is, it fails in its own turn.
        if (error instanceof ModelMistake || !(error instanceof EpisweepError)) throw error;
        return;
      }
    }
  }

  private compareSeeds(first: FirstCall, other: MadeCall): void {
    // A block may be tried again.
    if (other.request.index === first.request.index) return;
    const [ofFirst, ofOther] = [first, other].map((made) => this.fingerprintsOf(made));
    const where = describeValues(first.request.point) || 'its point';
    if (findDifference(Object.fromEntries(ofFirst), Object.fromEntries(ofOther))) {
      this.hasSeenChance = true;
      // With single replicas of 0 or 1, the clock alone may have made this difference.
      if (this.program.replicasPerCall === 1 && first.ms < SECOND_MS)
        this.awaitingClock.push(first);
      if (!this.program.checksSeed || ![ofFirst, ofOther].every(repeatsOneReplica)) return;
      this.repeatInAnotherSecond(first);
      throw this.mistake(
        `prints one replica over and over in each call at ${where}, as if it seeded its generator anew for each. ${SEED_ADVICE}`,
        first,
      );
    }
    const seeds = first.alike.add(other.request.index).size;
    if (seeds < this.seedsToConvict(first)) return;
    // A seed from the clock also gives the same rows, for a second.
    this.repeatInAnotherSecond(first);
    throw this.mistake(
      `seems to ignore its seed: at ${where}, ${formatCount(seeds + 1, 'seed')} gave the same rows. ${SEED_ADVICE}`,
      first,
      other,
    );
  }

  private fingerprintsOf({ printed, request }: MadeCall): Map<string, Float64Array> {
    return fingerprintsOf(this.program, printed, seedOf(request.key, request.index));
  }

  private seedsToConvict(made: MadeCall): number {
    const { program } = this;
    return program.checksSeed
      ? seedsToConvict(program, made.request.point, this.fingerprintsOf(made), made.printed)
      : Infinity;
  }

  private repeatIfDue(made: MadeCall): void {
    const { isDeterministic, replicasPerCall } = this.program;
    const { ms, request } = made;
    const isFirst = this.repeatedReplicas === 0;
    // Where there is no chance, a repeat shows nothing. Of slow calls, that is not known in time.
    const isTelling = this.hasSeenChance || isDeterministic || ms > FREE_MS / 2;
    const isDue =
      this.spentMs + ms < FREE_MS
        ? this.repeatedReplicas < REPEATED_REPLICAS
        : isFirst && request.index === 0 && ms < LONGEST_REPEATED_MS;
    if (isTelling && isDue) {
      this.repeatedReplicas += isDeterministic ? REPEATED_REPLICAS : replicasPerCall;
      if (isFirst || ms >= SECOND_MS) this.repeat(made);
      if (ms < SECOND_MS) this.awaitingClock.push(made);
      if (ms < SHORT_MS && this.repeatedReplicas >= REPEATED_REPLICAS) waitForSecondAfter(made);
    } else if (this.callCount % CALLS_PER_REPEAT === 0 && ms < LONGEST_REPEATED_MS) {
      this.repeat(made);
    }
    const { awaitingClock } = this;
    while (awaitingClock.length > 0 && Date.now() >= secondAfter(awaitingClock[0]))
      this.repeat(awaitingClock.shift() as MadeCall);
  }

  private repeatInAnotherSecond(made: MadeCall): void {
    waitForSecondAfter(made);
    this.repeat(made);
  }

  private repeat(made: MadeCall): void {
    const again = this.make(made.request);
    this.spentMs += again.ms;
    const [before, after] = [made.printed.values, again.printed.values];
    const at = before.findIndex((value, i) => value !== after[i]);
    if (at < 0 && before.length === after.length) return;
    const names = Object.keys(this.program.columns);
    const difference =
      at < 0 || at >= after.length
        ? 'other numbers of rows'
        : `${names[at % names.length]} = ${before[at]} and then ${after[at]} in row ${Math.floor(at / names.length) + 1}`;
    throw this.mistake(
      `is not reproducible: the same command gave ${difference}. It must take all chance from {seed}, and none from the clock, the process number, its threads or a file that it writes.`,
      made,
    );
  }

  private mistake(cause: string, ...calls: MadeCall[]): ModelMistake {
    const commands = calls.map(({ request }) => `  ${this.calls.commandOf(request)}`);
    return new ModelMistake([`${this.program.name} ${cause} To see it:`, ...commands].join('\n'));
  }
}

/** When C's `time`, which lags by some milliseconds, is sure to give more than it did in a call. */
function secondAfter({ endedAtMs }: MadeCall): number {
  return SECOND_MS * (Math.floor(endedAtMs / SECOND_MS) + 1) + CLOCK_LAG_MS;
}

function waitForSecondAfter(made: MadeCall): void {
  // The clock may be set back meanwhile.
  const waitMs = Math.min(secondAfter(made) - Date.now(), SECOND_MS + CLOCK_LAG_MS) + 1;
  if (waitMs > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
}
