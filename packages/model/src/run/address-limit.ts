// The limit that `ulimit -v` sets on a process's address space. It counts all that is reserved,
// whether or not any memory stands behind it.
import { readFileSync } from 'node:fs';
import { formatBytes } from '../messages/quantities.js';

let limitBytes: number | undefined;

/** Infinity if there is no limit. Only Linux enforces one. */
export function addressLimitBytes(): number {
  return (limitBytes ??= numberIn('limits', /^Max address space +(\d+)/m) ?? Infinity);
}

export function addressesInUseBytes(): number {
  return 1024 * (numberIn('status', /^VmSize:\s+(\d+)/m) ?? 0);
}

/** The limit as messages name it. */
export function describeAddressLimit(): string {
  return `the ${formatBytes(addressLimitBytes())} of address space that "ulimit -v" allows`;
}

function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const found = pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'));
    return found ? Number(found[1]) : undefined;
  } catch {
    // Other systems have no such file, and a browser has no files.
    return undefined;
  }
}
