import { afterEach, expect, it, vi } from 'vitest';
import { TerminalProgress } from './progress.js';

const PROGRESS = {
  fraction: 0.5,
  blocks: 4,
  blocksDone: 1,
  replicasDone: 1000,
  replicas: 4000,
  replicasPerSecond: 1234,
  secondsLeft: 75,
};

function watch(isTTY, milliseconds) {
  const written = [];
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  vi.spyOn(process, 'stderr', 'get').mockReturnValue({
    isTTY,
    columns: 80,
    write: (text) => written.push(text),
  });
  const display = new TerminalProgress();
  display.start(() => PROGRESS);
  vi.advanceTimersByTime(milliseconds);
  display.stop();
  return written;
}

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

it('redraws one line on a terminal, and erases it at the end', () => {
  const written = watch(true, 1000);
  expect(written.join('')).not.toContain('\n');
  expect(written[0]).toContain('█░');
  expect(written[0]).toContain('50%  1,000/4,000 replicas  1,234/s  1 min 15 s left');
  expect(written.at(-1)).toBe('\r\x1b[K');
});

it('writes a few plain lines an hour anywhere else', () => {
  const written = watch(false, 3_600_000);
  expect(new Set(written)).toEqual(
    new Set(['50%  1,000/4,000 replicas  1,234/s  1 min 15 s left\n']),
  );
  expect(written.length).toBeLessThan(20);
});
