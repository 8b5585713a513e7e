// Runs the real `episweep serve`, with TLS and its journal, under workers that answer at once
// without simulating.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { blockKey, type Tally, type Values } from '@episweep/model';
import {
  type Access,
  type Assignment,
  connect,
  PROTOCOL_VERSION,
  toChunks,
  tokenMetadata,
  type WorkResponse,
} from '@episweep/protocol';
import { EPISWEEP, startNode, type Usage } from '../measure.js';
import { MODEL } from './cruz.js';

/** The heartbeats that each worker sends before the work begins, to measure what one costs. */
const HEARTBEATS: number = 20;

export interface MockWorkers {
  readonly workers: number;
  readonly threads: number;
  /** The time that a worker reports for one block of a shard, by which the next shards are sized. */
  readonly blockSeconds: number;
  /** The coordinator is killed once this many blocks have been answered. */
  readonly killAtBlocks?: number;
}

export interface Served {
  /** Undefined if the coordinator was killed. */
  readonly usage: Usage | undefined;
  readonly shards: number;
  readonly bytes: number;
  readonly shardsPerSecond: number;
  /** The coordinator's CPU time for each connection, for each heartbeat, and for all shards. */
  readonly seconds: {
    readonly connection: number;
    readonly heartbeat: number;
    readonly shards: number;
  };
}

/** `campaign` is the file's path, and any `--set` options. */
export async function serveMockWorkers(
  dir: string,
  out: string,
  campaign: readonly string[],
  { workers, threads, blockSeconds, killAtBlocks = Infinity }: MockWorkers,
): Promise<Served> {
  const serving = startNode(dir, EPISWEEP, 'serve', ...campaign, '--out', out);
  const file = join(dir, out, 'access.json');
  while (!existsSync(file)) await Promise.race([sleep(50), serving.usage]);
  const access = JSON.parse(readFileSync(file, 'utf8')) as Access;
  const cpuWhenQuiet = async (): Promise<number> => {
    for (let before = NaN; ; await sleep(300)) {
      if (serving.cpuSeconds() - before < 0.025) return before;
      before = serving.cpuSeconds();
    }
  };

  // Nobody answers until all have joined, so that the clock runs with all of them at work.
  let begin = (): void => undefined;
  const begun = new Promise<void>((resolve) => (begin = resolve));
  let [shards, bytes, blocks] = [0, 0, 0];
  const atStart = await cpuWhenQuiet();
  const mocks = Array.from({ length: workers }, (_, i) =>
    mockWorker(access, `mock-${i}`, threads, async (assignment) => {
      await begun;
      const answer = answerTo(assignment, blockSeconds);
      shards++;
      for (const { arrow } of answer.chunks) bytes += arrow.length;
      if ((blocks += answer.blocks) >= killAtBlocks) serving.kill();
      return answer.chunks;
    }),
  );
  await Promise.all(mocks.map(({ welcomed }) => welcomed));
  const connected = await cpuWhenQuiet();
  for (let beat = 0; beat < HEARTBEATS; beat++, await sleep(100))
    for (const mock of mocks) mock.beat();
  const beaten = await cpuWhenQuiet();
  const startMs = performance.now();
  begin();
  await Promise.race(mocks.map(({ ended }) => ended));
  const isKilled = blocks >= killAtBlocks;
  const seconds = {
    connection: (connected - atStart) / workers,
    heartbeat: (beaten - connected) / workers / HEARTBEATS,
    shards: isKilled ? NaN : serving.cpuSeconds() - beaten,
  };
  const shardsPerSecond = (1000 * shards) / (performance.now() - startMs);
  await Promise.all(mocks.map(({ ended }) => ended));
  const usage = await (isKilled ? serving.usage.catch(() => undefined) : serving.usage);
  return { usage, shards, bytes, shardsPerSecond, seconds };
}

type Chunks = ReturnType<typeof toChunks>;

const madeUp: Map<string, { key: string; tally: Tally }> = new Map();

function answerTo(
  assignment: Assignment,
  blockSeconds: number,
): { chunks: Chunks; blocks: number } {
  const { shardId, firstBlock, blockCount } = assignment;
  const spans =
    assignment.spans.length > 0
      ? assignment.spans
      : Array.from({ length: blockCount }, (_, i) => ({ block: firstBlock + i, count: 1 }));
  const points = assignment.points.map((json) => {
    if (!madeUp.has(json)) {
      const values = JSON.parse(json) as Values;
      const arrays = Object.entries(MODEL.tallyShape(values)).map(
        ([name, length]) => [name, new Float64Array(Number(length)).fill(9)] as const,
      );
      madeUp.set(json, { key: blockKey(MODEL, values, 1), tally: Object.fromEntries(arrays) });
    }
    return madeUp.get(json) ?? { key: '', tally: {} };
  });
  const results = spans.flatMap(({ block }) => points.map((point) => ({ ...point, block })));
  const blocks = spans.reduce((sum, { count }) => sum + count, 0);
  return {
    chunks: toChunks(shardId, results, 0, blocks * blockSeconds),
    blocks: blocks * points.length,
  };
}

function mockWorker(
  access: Access,
  name: string,
  threads: number,
  answer: (assignment: Assignment) => Promise<Chunks>,
): { welcomed: Promise<unknown>; ended: Promise<unknown>; beat(): void } {
  const client = connect(access);
  const call = client.work(tokenMetadata(access.token));
  const hello = {
    protocolVersion: PROTOCOL_VERSION,
    name,
    threads,
    memoryBytes: 1e12,
    moduleSha256: '',
    modelVersions: { [MODEL.name]: MODEL.version },
    takesSpans: true,
    instance: name,
  };
  call.write({ message: { $case: 'hello', value: hello } });
  const welcomed = new Promise((resolve) => call.once('data', resolve));
  const ended = new Promise((resolve) => {
    call.on('error', resolve);
    call.on('data', ({ message }: WorkResponse) => {
      if (message?.$case === 'finish') resolve(undefined);
      if (message?.$case !== 'assignment') return;
      void answer(message.value).then((chunks) => {
        for (const value of chunks) call.write({ message: { $case: 'result', value } });
      });
    });
  }).finally(() => {
    call.cancel();
    client.close();
  });
  return {
    welcomed,
    ended,
    beat: () => void call.write({ message: { $case: 'heartbeat', value: { running: [] } } }),
  };
}
