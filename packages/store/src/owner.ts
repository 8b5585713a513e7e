// Identifies the process that holds a lock, and finds out whether it is still alive.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { digest, systemCodeOf } from '@episweep/model';

/** A process that holds a lock, named so that no other process can be mistaken for it. */
export interface Owner {
  readonly pid: number;
  /**
   * When the process started, in clock ticks since boot, or 0 if the system does not tell. It is
   * needed because process ids are reused.
   */
  readonly started: number;
  /** Equal for two processes only if each can see the other: same host, boot and container. */
  readonly system: string;
  readonly host: string;
}

export function thisProcess(): Owner {
  const system = digest(
    hostname(),
    readIfPossible(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')) ?? '',
    readIfPossible(() => readlinkSync('/proc/self/ns/pid')) ?? '',
  ).slice(0, 12);
  const started = processStat(process.pid)?.started ?? 0;
  return { pid: process.pid, started, system, host: hostname() };
}

/**
 * Whether a process is still running. That is unknown for one on another machine or in another
 * container.
 */
export function livenessOf(owner: Owner): 'alive' | 'dead' | 'unknown' {
  if (owner.system !== thisProcess().system) return 'unknown';
  try {
    // Signal 0 sends nothing, and only tests that the process exists.
    process.kill(owner.pid, 0);
  } catch (error) {
    if (systemCodeOf(error) === 'ESRCH') return 'dead';
  }
  const stat = processStat(owner.pid);
  if (!stat) return 'unknown';
  return stat.started === owner.started && !stat.isZombie ? 'alive' : 'dead';
}

function processStat(pid: number): { started: number; isZombie: boolean } | undefined {
  const stat = readIfPossible(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (!stat) return undefined;
  // See proc(5): the name is in brackets and may hold anything; then come fields 3, 4, ...
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, startTime] = [fields[0], fields[19]];
  return { started: Number(startTime), isZombie: state === 'Z' };
}

function readIfPossible(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
