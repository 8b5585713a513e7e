// Runs a real coordinator and real workers in this process, over gRPC and on a real folder, and
// disturbs them. A kill is a copy of the folder as it is at that moment, from which the next
// coordinator starts. That takes milliseconds where a process takes a second, so there can be many.
import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Coordinator } from '@episweep/coordinator';
import { openStudy } from '@episweep/library/open-study';
import { analysisStream, defineModel, runShard, simulatorOf } from '@episweep/model';
import { Journal, journalDirOf, ResultFolder } from '@episweep/store';
import { LocalEstimator, outlineOf } from '@episweep/study';
import { campaignOf, firstRound } from '@episweep/study/test';
import { work } from '@episweep/worker';
import { simulationTask } from '@episweep/worker/simulation-task';
import { expect } from 'vitest';
import { tableHashes } from './command.js';
import { openLink } from './link.js';

/** Its tally has every kind of array, and sums whose last bits would show any change of order. */
const model = defineModel({
  name: 'mixed',
  parameters: { shift: { type: 'real' }, x: { type: 'real' } },
  tables: { points: { y: '', wide: '', lastBin: '', ordered: '', fixed: '' } },
  transition: { control: 'x', crossing: 'y', level: 0.5, way: 'rising' },
  replicasPerBlock: () => 1,
  cost: () => ({ seconds: 0.004, bytes: 0 }),
  substrate: { key: ({ shift }) => ({ shift }), cost: () => ({ seconds: 0.001, bytes: 0 }) },
  tallyShape: () => ({
    sums: 2,
    bins: { atMost: 8 },
    draws: { merge: 'keep', perReplica: 1 },
    fixed: { merge: 'once', atMost: 1 },
  }),
  simulate: (blocks, shared) => {
    const common = shared();
    return blocks.map(({ parameters: { x, shift }, random }) => ({
      sums: Float64Array.of(
        x + shift + 0.1 * (random() - common),
        (random() - 0.5) * Math.exp(200 * random()),
      ),
      bins: new Float64Array(1 + Math.floor(8 * random())).fill(0.1),
      draws: Float64Array.of(random()),
      fixed: Float64Array.of(x / 3),
    }));
  },
  estimate: ({ sums, bins, draws }, _, __, { fixed }) => ({
    points: {
      y: sums[0],
      wide: sums[1],
      lastBin: bins.at(-1),
      ordered: draws.reduce((sum, draw) => sum / 2 + draw, 0) + draws[draws.length >> 1],
      fixed: fixed[0],
    },
  }),
});

const grid = (replicas, x) => campaignOf(model, { replicas, parameters: { shift: 0, x } });
const search = (tolerance) =>
  campaignOf(model, {
    replicas: 1,
    parameters: { shift: [0, 0.1] },
    search: { between: [0, 1], tolerance },
  });

/** A folder may hold the blocks of any of a family's campaigns, larger or smaller, from before. */
const FAMILIES = [
  [grid(40, [0.25, 0.5]), grid(150, [0.5]), grid(270, [0.25, 0.5]), grid(400, [0.5])],
  [search(0.004), search(0.0025)],
];

const SILENT = { tell: () => undefined, warn: () => undefined };
const KILLED = new Error('killed');

export class FaultRounds {
  /** How often each kind of fault has happened. */
  seen = { kills: 0, inCompaction: 0, tornWrites: 0, cuts: 0, lostWorkers: 0 };
  references = new Map();

  constructor(dir, link) {
    Object.assign(this, { dir, link });
  }

  static async open(dir) {
    return new FaultRounds(dir, await openLink());
  }

  async play(seed) {
    const random = analysisStream(`fault round ${seed}`);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const family = FAMILIES[Number(seed % 40 === 3)];
    const campaign = pick(family);
    const expected = await this.referenceFor(campaign);
    const round = mkdtempSync(join(this.dir, 'round-'));
    let out = join(round, '0');
    for (let life = 1, lives = 1 + pick([1, 2, 3]); life <= lives; life++) {
      const next = life < lives ? join(round, `${life}`) : undefined;
      const earlier = next && random() < 0.5 ? pick(family) : campaign;
      if (!(await this.live(earlier, out, random, next))) continue;
      out = next;
      if (random() < 0.5) this.tear(journalDirOf(out), random);
    }
    expect(tableHashes(out), `round ${seed}`).toEqual(expected);
    rmSync(round, { recursive: true });
  }

  async referenceFor(campaign) {
    if (!this.references.has(campaign)) {
      const out = join(mkdtempSync(join(this.dir, 'reference-')), 'out');
      await this.live(campaign, out);
      this.references.set(campaign, tableHashes(out));
    }
    return this.references.get(campaign);
  }

  /**
   * Runs one coordinator, which is left alone if there is no `random`. It may be killed if `image` is
   * given, which is then the folder that it leaves. Returns whether it was.
   */
  async live(campaign, out, random, image) {
    const folder = await ResultFolder.open(out, campaign, {
      outline: outlineOf(campaign),
      softwareVersion: '0',
    });
    const { journal, lock } = folder.writer;
    if (random?.() < 0.4) await addSingleBlocks(campaign, folder.writer, random);
    const estimator = new LocalEstimator(campaign, journal);
    estimator.tryEstimate = async () => undefined;
    const study = await openStudy(campaign, { journal, estimator }, undefined, SILENT);
    const stop = new AbortController();
    const killChance = random?.() < 0.5 ? 0 : 0.15;
    let recorded;

    // The lock is checked before each write, each rename and each removal.
    const assertHeld = lock.assertHeld.bind(lock);
    lock.assertHeld = () => {
      assertHeld();
      const isCompacting = isInCompaction(journalDirOf(out), journal);
      if (!image || recorded || random() >= (isCompacting ? 0.5 : killChance)) return;
      recorded = Array.from(study.requests(), ({ key, blocks }) => [
        key,
        blocks,
        journal.count(key, blocks),
      ]);
      copyAsItIs(out, image);
      this.seen.kills++;
      this.seen.inCompaction += Number(isCompacting);
      stop.abort(KILLED);
    };

    const token = 'sesame';
    const coordinator = await Coordinator.start({
      study,
      estimator,
      folder,
      host: '127.0.0.1',
      port: 0,
      token,
      leaseMs: 60_000,
      log: (line) => expect(line).not.toMatch(/refused|failed|gave up|not compacted/),
      warn: () => undefined,
      compactFromBytes: random ? 1 : Infinity,
    });
    this.link.target = coordinator.port;
    this.link.traffic.length = 0;
    const access = { address: `127.0.0.1:${this.link.port}`, token };
    const done = new AbortController();
    const workers = Array.from({ length: random ? 1 + Math.floor(3 * random()) : 1 }, () =>
      this.keepWorking(campaign, access, done.signal, random),
    );
    // The coordinator would wait two seconds for a connection that a lost worker has left open.
    void Promise.race(workers).then(() => {
      done.abort();
      this.cut();
    });
    await coordinator.run(stop.signal).catch((error) => expect(error).toBe(KILLED));
    done.abort();
    await Promise.all(workers);
    await folder.close();
    if (!recorded) return false;

    const left = await Journal.open(journalDirOf(image));
    for (const [key, blocks, count] of recorded)
      expect(left.count(key, blocks)).toBeGreaterThanOrEqual(count);
    left.close();
    return true;
  }

  /** Starts one worker after the other, each with its own number of threads and its own speed. */
  async keepWorking(campaign, access, signal, random) {
    const task = simulationTask(() => simulatorOf(campaign.model));
    while (!signal.aborted) {
      const end = new AbortController();
      const slowness = random ? 20 * random() * random() : 1;
      const threads = {
        maxThreads: random ? 1 + Math.floor(5 * random()) : 1,
        run: async (job) => {
          for (let turns = random ? 3 * random() : 0; turns > 0; turns--) await nextTurn();
          if (random?.() < 0.01) {
            this.seen.lostWorkers++;
            end.abort();
          }
          if (random?.() < 0.005) {
            this.seen.cuts++;
            this.cut();
          }
          const answer = task(job);
          const blocks = job.spans.reduce((sum, { count }) => sum + count, 0);
          answer.value.seconds = slowness * 0.004 * blocks * job.points.length;
          return answer;
        },
      };
      const ended = AbortSignal.any([signal, end.signal]);
      const locate = async () => ({ access, catalogue: [campaign.model] });
      const isOver = await work({
        threads,
        locate,
        patienceMs: 60_000,
        log: SILENT.tell,
        signal: ended,
      }).catch((error) => (expect(ended.aborted, error.stack).toBe(true), false));
      if (isOver) return;
    }
  }

  cut() {
    this.link.set('down');
    this.link.set('up');
  }

  /** Damages the end of a file of the journal, as a power cut can. */
  tear(dir, random) {
    const names = readdirSync(dir).filter((name) => name.includes('blocks-'));
    const path = join(dir, names[Math.floor(random() * names.length)]);
    const bytes = readFileSync(path);
    const at = Math.max(0, bytes.length - Math.floor(3000 * random()));
    const kind = random();
    if (kind < 0.4) writeFileSync(path, bytes.subarray(0, at));
    else if (kind < 0.8) writeFileSync(path, bytes.fill(0, at, Math.min(bytes.length, at + 512)));
    else appendFileSync(path, bytes.subarray(0, 100 * random()));
    this.seen.tornWrites++;
  }
}

/** Adds most blocks of the first round one by one, as format 1 holds them, which gives compaction work. */
async function addSingleBlocks(campaign, writer, random) {
  for (const { parameters, blocks } of firstRound(campaign)) {
    const shard = { points: [parameters], firstBlock: 0, blockCount: blocks };
    const results = runShard(campaign.model, campaign.spec.seed, shard).filter(
      () => random() < 0.9,
    );
    await writer.append(
      results.map((result) => ({ ...result, count: 1 })),
      0,
    );
  }
}

/** Whether a new segment is being written, or old ones have yet to be removed. */
function isInCompaction(dir, journal) {
  const segmentsInUse = new Set();
  if (journal.ends.size > 1)
    for (const key of journal.keys())
      for (const { segment } of journal.placesOf(key)) segmentsInUse.add(segment);
  const hasUnused = [...journal.ends].some(
    ([segment, end]) => end > 0 && !segmentsInUse.has(segment),
  );
  return (
    (journal.ends.size > 1 && hasUnused) || readdirSync(dir).some((name) => /^\.blocks-/.test(name))
  );
}

/** The lock is left out, since its owner would be dead. */
function copyAsItIs(from, to) {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((dir) => join(dir, entry.name));
    if (entry.isDirectory()) copyAsItIs(source, target);
    else if (!/lock-|progress/.test(entry.name)) copyFileSync(source, target);
  }
}
