// The lock of a result folder. A process claims the folder by creating a file, and rewrites that
// file regularly (a beat) to show that it is alive.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EpisweepError, systemCodeOf } from '@episweep/model';
import { livenessOf, type Owner, thisProcess } from './owner.js';

export interface LockTiming {
  readonly beatMs: number;
  /**
   * An owner on another machine, or in another container, is taken for dead after this long without
   * a beat.
   */
  readonly staleMs: number;
}

const TIMING: LockTiming = { beatMs: 1000, staleMs: 20_000 };

/** Even an old-looking claim is watched for this many beats, in case two clocks disagree. */
const BEATS_TO_WATCH: number = 3;

/**
 * Two processes that start together see each other's claims and both withdraw, so each tries a few
 * times.
 */
const TRIES: number = 4;

const CLAIM: RegExp = /^lock-(\d+)-(\d+)-([0-9a-f]+)-(.*)$/;

/**
 * Keeps a folder to one writer, also on a shared file system without working `flock`.
 *
 * Each contender first creates a claim under its own name, then looks at the others' claims. Of two
 * live ones, the later always sees the earlier, and nobody ever has to replace a file that somebody
 * else may be replacing too. The name says who the owner is, so a claim is never half written.
 */
export class Lock {
  /** Whether we removed the claim of a process that may be frozen and not dead. */
  mayHaveDisplacedOwner: boolean = false;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly path: string,
    beatMs: number,
  ) {
    let beats = 0;
    this.heartbeat = setInterval(() => {
      // The flag `r+` keeps this from recreating a claim that was removed. `assertHeld` reports
      // such a removal.
      writeFile(path, String(++beats), { flag: 'r+' }).catch(() => undefined);
    }, beatMs).unref();
  }

  static async acquire(dir: string, timing: LockTiming = TIMING): Promise<Lock> {
    const me = thisProcess();
    const name = `lock-${me.pid}-${me.started}-${me.system}-${me.host.replace(/[^\w.-]/g, '_')}`;
    for (let tries = 1; ; tries++) {
      const rival = await Lock.claim(dir, name, timing, me);
      if (rival instanceof Lock) return rival;
      if (tries === TRIES) {
        throw new EpisweepError(
          'failure',
          `${dirname(dir)} is in use by process ${rival.pid} on ${rival.host}. Wait for it, stop ` +
            'it, or choose another folder with --out.',
        );
      }
      await sleep(Math.random() * 100);
    }
  }

  private static async claim(
    dir: string,
    name: string,
    timing: LockTiming,
    me: Owner,
  ): Promise<Lock | Owner> {
    const path = join(dir, name);
    try {
      await (await open(path, 'wx')).close();
    } catch (error) {
      if (systemCodeOf(error) === 'EEXIST') return me;
      throw error;
    }
    const lock = new Lock(path, timing.beatMs);
    for (const claim of claimsIn(dir).filter((other) => other.path !== path)) {
      const liveness = livenessOf(claim.owner);
      if (
        liveness === 'alive' ||
        (liveness === 'unknown' && (await isBeating(claim.path, timing)))
      ) {
        lock.release();
        return claim.owner;
      }
      lock.mayHaveDisplacedOwner ||= liveness === 'unknown' && existsSync(claim.path);
      rmSync(claim.path, { force: true });
    }
    return lock;
  }

  /**
   * Throws if the lock was lost. Call this before each write, since a process that was frozen may
   * have been taken for dead.
   */
  assertHeld(): void {
    if (existsSync(this.path)) return;
    throw new EpisweepError(
      'failure',
      `${dirname(dirname(this.path))} was taken over by another process, or removed, so this one stops`,
    );
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.path, { force: true });
  }
}

export function isClaim(fileName: string): boolean {
  return CLAIM.test(fileName);
}

/**
 * The process that seems to hold the lock. Unlike `Lock.acquire`, this does not wait to watch for
 * beats.
 */
export async function lockHolder(dir: string): Promise<Owner | undefined> {
  for (const { owner, path } of existsSync(dir) ? claimsIn(dir) : []) {
    const liveness = livenessOf(owner);
    if (liveness === 'alive') return owner;
    const beat = liveness === 'unknown' ? await lastBeat(path) : undefined;
    if (beat && Date.now() - beat.timeMs < TIMING.staleMs) return owner;
  }
  return undefined;
}

function claimsIn(dir: string): { path: string; owner: Owner }[] {
  return readdirSync(dir).flatMap((name) => {
    const [, pid, started, system, host] = CLAIM.exec(name) ?? [];
    if (!pid) return [];
    return [{ path: join(dir, name), owner: { pid: +pid, started: +started, system, host } }];
  });
}

async function isBeating(path: string, { beatMs, staleMs }: LockTiming): Promise<boolean> {
  const first = await lastBeat(path);
  if (!first) return false;
  const age = Math.max(0, Date.now() - first.timeMs);
  const end = performance.now() + Math.max(BEATS_TO_WATCH * beatMs, staleMs - age);
  while (performance.now() < end) {
    await sleep(beatMs / 4);
    const latest = await lastBeat(path);
    if (latest?.count !== first.count) return latest !== undefined;
  }
  return false;
}

/** Opens the file anew each time, because that is what makes NFS ask the server. */
async function lastBeat(path: string): Promise<{ count: string; timeMs: number } | undefined> {
  try {
    const file = await open(path, 'r');
    try {
      return { count: await file.readFile('utf8'), timeMs: (await file.stat()).mtimeMs };
    } finally {
      await file.close();
    }
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes(systemCodeOf(error) ?? '')) return undefined;
    throw error;
  }
}
