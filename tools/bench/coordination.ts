import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sirSpreading } from '@episweep/lattice';
import { blockKey, completeModel, type Model, type Values } from '@episweep/model';
import {
  type Access,
  type Assignment,
  tokenMetadata,
  connect,
  PROTOCOL_VERSION,
  toChunks,
  type WorkResponse,
} from '@episweep/protocol';
import { type Measurement, measureEpisweep, type Usage } from './measure.js';

const WORKERS: number = 1000;
const SHARDS: number = 20_000;

/** This point is so costly that each shard is one block, with a tally of about 2 kB. */
const POINT: Values = { size: 1024, steps: 100, dilution: 0.2, mobility: 0.4, c: 0.18 };

const MODEL: Model = completeModel(sirSpreading);

/**
 * Benchmarks the real `episweep serve`, with TLS and its journal, under workers that answer without
 * simulating.
 */
export async function coordination(dir: string): Promise<Measurement[]> {
  const few = await serveSimulatedWorkers(dir, SHARDS);
  const many = await serveSimulatedWorkers(dir, 10 * SHARDS);
  return [
    {
      name: `Shards a second, to ${WORKERS} workers`,
      value: many.shardsPerSecond.toFixed(0),
      target: { text: 'at least 1000', met: many.shardsPerSecond >= 1000 },
    },
    {
      name: "The coordinator's CPU a shard, tables included",
      value: `${((1000 * many.cpuSeconds) / (10 * SHARDS)).toFixed(2)} ms`,
    },
    {
      name: `Its peak memory, ${SHARDS} shards`,
      value: `${few.peakMb.toFixed(0)} MB`,
      target: { text: 'under 500', met: few.peakMb < 500 },
    },
    {
      name: 'The same, at ten times the replicas',
      value: `${many.peakMb.toFixed(0)} MB`,
      target: { text: 'within 10% of that', met: many.peakMb < 1.1 * few.peakMb },
    },
  ];
}

async function serveSimulatedWorkers(
  dir: string,
  shards: number,
): Promise<Usage & { shardsPerSecond: number }> {
  const replicas = shards * MODEL.replicasPerBlock(POINT);
  writeFileSync(
    join(dir, 'c.json'),
    JSON.stringify({ model: MODEL.name, replicas, parameters: POINT }),
  );
  const serving = measureEpisweep(dir, 'serve', 'c.json', '--out', `${shards}`);
  const file = join(dir, `${shards}`, 'access.json');
  while (!existsSync(file)) await Promise.race([sleep(50), serving]);
  const access = JSON.parse(readFileSync(file, 'utf8')) as Access;

  // Nobody answers until all have joined, so that the clock runs with all of them at work.
  let begin = (): void => undefined;
  const begun = new Promise<void>((resolve) => (begin = resolve));
  let [joined, answered, startMs, endMs] = [0, 0, 0, 0];
  const events: WorkerEvents = {
    begun,
    joined() {
      if (++joined < WORKERS) return;
      startMs = performance.now();
      begin();
    },
    answered: () => void answered++,
  };
  const workers = Array.from({ length: WORKERS }, (_, i) => simulateWorker(access, i, events));
  await Promise.race(workers).then(() => (endMs = performance.now()));
  await Promise.all(workers);
  if (answered < shards) throw new Error(`${answered} shards were served in place of ${shards}`);
  return { ...(await serving), shardsPerSecond: (1000 * shards) / (endMs - startMs) };
}

interface WorkerEvents {
  readonly begun: Promise<void>;
  joined(): void;
  answered(): void;
}

function simulateWorker(access: Access, index: number, events: WorkerEvents): Promise<void> {
  const key = blockKey(MODEL, POINT, 1);
  const tally = Object.fromEntries(
    Object.entries(MODEL.tallyShape(POINT)).map(([name, n]) => [
      name,
      new Float64Array(Number(n)).fill(9),
    ]),
  );
  const client = connect(access);
  const call = client.work(tokenMetadata(access.token));
  const answer = ({ shardId, firstBlock: block }: Assignment): void => {
    for (const value of toChunks(shardId, [{ key, block, tally }], 0))
      call.write({ message: { $case: 'result', value } });
    events.answered();
  };
  const hello = {
    protocolVersion: PROTOCOL_VERSION,
    name: `simulated-${index}`,
    threads: 1,
    memoryBytes: 1e10,
    moduleSha256: '',
    takesSpans: false,
    instance: '',
    modelVersions: { [MODEL.name]: MODEL.version },
  };
  call.write({ message: { $case: 'hello', value: hello } });
  return new Promise<void>((resolve, reject) => {
    call.on('error', reject);
    call.on('data', ({ message }: WorkResponse) => {
      if (message?.$case === 'welcome') events.joined();
      if (message?.$case === 'assignment') void events.begun.then(() => answer(message.value));
      if (message?.$case === 'finish') resolve();
    });
  }).finally(() => {
    call.cancel();
    client.close();
  });
}
