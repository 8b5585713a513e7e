// Benchmarks what the coordinator spends on each shard, and how its work and its journal grow with
// the replicas. Set EPISWEEP_BASELINE to the episweep.js of another build to compare with that.
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANY_REPLICAS, MODEL, STUDY_PATH } from './cluster/cruz.js';
import { measureShards, WORKERS } from './cluster/coordinator-costs.js';
import { serveMockWorkers } from './cluster/mock-workers.js';
import { EPISWEEP, type Measurement, measureEpisweep, measureNode, sum, under } from './measure.js';

const SHARDS: number = 20_000;

/** Its tally has the 8.4 kB of Cruz's study, and its epidemics die at once, so that many can be run. */
const QUICK: object = { size: 16, steps: 500, c: [0.8, 0.9, 1] };
const [FEW, MANY]: number[] = [1e5, 1e7];

/** The blocks of Cruz's study at 10⁷ replicas, and about the time of one block of a cell's points. */
const STUDY_BLOCKS: number = 16_953_342;
const STUDY_BLOCK_SECONDS: number = 1.2;

export async function coordination(dir: string): Promise<Measurement[]> {
  return [...(await manyShards(dir)), ...(await moreReplicas(dir)), ...(await largeFolder(dir))];
}

async function manyShards(dir: string): Promise<Measurement[]> {
  const [few, many] = [
    await measureShards(dir, SHARDS, 1),
    await measureShards(dir, 10 * SHARDS, 1),
  ];
  const [fewMb, manyMb] = [few, many].map(({ usage }) => usage?.peakMb ?? NaN);
  return [
    {
      name: `Shards a second, to ${WORKERS} workers`,
      value: many.shardsPerSecond.toFixed(0),
      target: { text: 'at least 1000', met: many.shardsPerSecond >= 1000 },
    },
    under(`The coordinator's peak memory, ${SHARDS} shards`, fewMb, 'MB', 500),
    {
      name: 'The same, at ten times the replicas',
      value: `${manyMb.toFixed(0)} MB`,
      target: { text: 'within 10% of that', met: manyMb < 1.1 * fewMb },
    },
  ];
}

async function moreReplicas(dir: string): Promise<Measurement[]> {
  const { microseconds, journalGrowth } = await measureGrowth(dir, EPISWEEP);
  const rows: Measurement[] = [
    {
      name: "The coordinator's CPU for each further replica",
      value: `${microseconds.toFixed(4)} µs`,
    },
    {
      name: 'The journal at 100 times the replicas',
      value: `${journalGrowth.toFixed(2)} times as large`,
      target: { text: 'at most 10', met: journalGrowth <= 10 },
    },
  ];
  if (!process.env.EPISWEEP_BASELINE) return rows;
  const baseline = await measureGrowth(dir, process.env.EPISWEEP_BASELINE);
  return [
    ...rows,
    {
      name: "The baseline's journal",
      value: `${baseline.journalGrowth.toFixed(0)} times as large`,
    },
    {
      name: "The baseline's CPU for each further replica",
      value: `${baseline.microseconds.toFixed(4)} µs`,
      target: { text: 'at least 15 times ours', met: baseline.microseconds >= 15 * microseconds },
    },
  ];
}

/** Serves one real worker with few replicas and then with many. The tables' time is included. */
async function measureGrowth(
  dir: string,
  episweep: string,
): Promise<{ microseconds: number; journalGrowth: number }> {
  const serve = async (replicas: number): Promise<{ cpuSeconds: number; bytes: number }> => {
    writeFileSync(
      join(dir, 'quick.json'),
      JSON.stringify({ model: MODEL.name, replicas, parameters: QUICK }),
    );
    const [{ cpuSeconds }] = await Promise.all([
      measureNode(dir, episweep, 'serve', 'quick.json', '--out', 'quick'),
      measureNode(dir, episweep, 'work', '--access', 'quick/access.json', '--threads', '1'),
    ]);
    const bytes = journalBytes(join(dir, 'quick'));
    rmSync(join(dir, 'quick'), { recursive: true });
    return { cpuSeconds, bytes };
  };
  const [few, many] = [await serve(FEW), await serve(MANY)];
  return {
    microseconds: (1e6 * (many.cpuSeconds - few.cpuSeconds)) / (3 * (MANY - FEW)),
    journalGrowth: many.bytes / few.bytes,
  };
}

/** Serves Cruz's study at 10⁷ replicas, with a kill shortly before its end. */
async function largeFolder(dir: string): Promise<Measurement[]> {
  const campaign = [STUDY_PATH, '--set', MANY_REPLICAS];
  const plan = await measureEpisweep(dir, 'plan', ...campaign);
  const [, size, unit] = /journal +about ([\d.]+) (\w+)/.exec(plan.stdout) ?? [];
  const workers = { workers: 156, threads: 64, blockSeconds: STUDY_BLOCK_SECONDS };
  await serveMockWorkers(dir, 'study', campaign, { ...workers, killAtBlocks: 0.97 * STUDY_BLOCKS });
  const killedGb = journalBytes(join(dir, 'study')) / 1e9;
  const killed = await measureEpisweep(dir, 'status', 'study');
  rmSync(join(dir, 'study', 'journal', 'progress.json'));
  const counted = await measureEpisweep(dir, 'status', 'study');
  rmSync(join(dir, 'study', 'access.json'));
  await serveMockWorkers(dir, 'study', campaign, workers);
  return [
    under(
      "The journal of Cruz's study at 10⁷ replicas, by plan",
      Number(size) / (unit === 'MB' ? 1000 : 1),
      'GB',
      2,
    ),
    under('The same on disk', journalBytes(join(dir, 'study')) / 1e9, 'GB', 2),
    under(
      `status after a kill near its end, at ${killedGb.toFixed(2)} GB`,
      killed.wallSeconds,
      's',
      2,
    ),
    under('The same without the saved progress', counted.wallSeconds, 's', 2),
  ];
}

function journalBytes(out: string): number {
  const names = readdirSync(join(out, 'journal')).filter((name) => name.startsWith('blocks-'));
  return sum(names.map((name) => statSync(join(out, 'journal', name)).size));
}
