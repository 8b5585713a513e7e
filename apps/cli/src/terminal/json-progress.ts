// The progress of a campaign for a program to read, as `--json` gives it.
import type { ProgressDisplay } from '@episweep/library/run-in-folder';
import type { Progress } from '@episweep/store';
import { tell, tellEvent, warn } from './output.js';

const GAP_MS: number = 500;

/** In a study of several rounds, the figures are those of the rounds under way. */
export function progressAsJson(progress: Progress): object {
  const { fraction, replicas, replicasDone, secondsLeft, search } = progress;
  return {
    fraction,
    replicas,
    replicas_done: replicasDone,
    seconds_left: secondsLeft ?? null,
    ...(search && { round: search.round, cells: search.cells, cells_done: search.cellsDone }),
  };
}

/** Writes a line twice a second, and one at the end. */
export class JsonProgress implements ProgressDisplay {
  private timer: NodeJS.Timeout | undefined;
  private report: () => void = () => undefined;

  start(read: () => Progress | undefined): void {
    this.report = (): void => {
      const progress = read();
      if (progress) tellEvent('progress', progressAsJson(progress));
    };
    this.timer = setInterval(this.report, GAP_MS);
  }

  log(line: string): void {
    tell(line);
  }

  warn(message: string): void {
    warn(message);
  }

  stop(): void {
    clearInterval(this.timer);
    this.report();
  }
}
