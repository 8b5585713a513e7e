// Shows the progress of a running campaign on standard error.
import { formatCount, formatDuration } from '@episweep/model';
import type { Progress } from '@episweep/store';

/**
 * The room kept for the text beside the bar, so that the bar keeps its width as the text changes.
 */
const TEXT_COLUMNS: number = 56;

/** The same for a search, whose text also gives the round. */
const SEARCH_TEXT_COLUMNS: number = 84;

const NARROWEST_BAR: number = 5;

const REDRAW_MS: number = 200;

/** A log gets its first line soon, then ever rarer ones, so that a week's run stays readable. */
const FIRST_LINE_MS: number = 10_000;
const LONGEST_GAP_MS: number = 600_000;

const WIDEST_BAR: number = 30;
const ERASE_LINE: string = '\r\x1b[K';

export function describeProgress(progress: Progress): string {
  const { fraction, replicasDone, replicas, replicasPerSecond, secondsLeft, search, longest } =
    progress;
  const parts = [
    ...(search
      ? [
          `round ${search.round}, ${search.cellsDone}/${search.cells} ${search.noun ?? 'cell'}s done:`,
        ]
      : []),
    `${Math.floor(100 * fraction)}%`,
    `${formatCount(replicasDone)}/${formatCount(replicas)} replicas`,
  ];
  if (progress.tables) {
    const { points, pointsDone } = progress.tables;
    parts.push(`writing tables: ${formatCount(pointsDone)}/${formatCount(points, 'point')}`);
  } else if (progress.blocksDone === progress.blocks) {
    parts.push(search && search.cellsDone < search.cells ? 'deciding' : 'writing tables');
  } else if (secondsLeft !== undefined && !(longest && secondsLeft === 0)) {
    const rate =
      replicasPerSecond < 10 ? replicasPerSecond.toPrecision(2) : formatCount(replicasPerSecond);
    if (replicasPerSecond > 0) parts.push(`${rate}/s`);
    parts.push(`${formatDuration(Math.ceil(secondsLeft)).replace('.0 s', ' s')} left`);
  }
  if (longest) {
    const others =
      longest.otherPoints > 0 ? `, with ${formatCount(longest.otherPoints, 'other point')}` : '';
    parts.push(
      `running for ${formatDuration(Math.floor(longest.seconds)).replace('.0 s', ' s')}: ${longest.point}${others}`,
    );
  }
  return parts.join('  ');
}

/** A bar on a terminal, and occasional plain lines anywhere else. */
export class TerminalProgress {
  private readonly isTerminal: boolean = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private timer: NodeJS.Timeout | undefined;

  start(read: () => Progress | undefined): void {
    const draw = (gapMs: number): void => {
      this.timer = setTimeout(() => {
        const progress = read();
        if (progress)
          process.stderr.write(
            this.isTerminal ? progressLine(progress) : `${describeProgress(progress)}\n`,
          );
        draw(this.isTerminal ? gapMs : Math.min(LONGEST_GAP_MS, 1.5 * gapMs));
      }, gapMs);
    };
    draw(this.isTerminal ? REDRAW_MS : FIRST_LINE_MS);
  }

  /** Prints a line above the bar. */
  log(line: string): void {
    process.stderr.write(`${this.isTerminal ? ERASE_LINE : ''}${line}\n`);
  }

  warn(message: string): void {
    this.log(`warning: ${message}`);
  }

  stop(): void {
    clearTimeout(this.timer);
    if (this.isTerminal) process.stderr.write(ERASE_LINE);
  }
}

function progressLine(progress: Progress): string {
  const text = describeProgress(progress);
  // A line that reaches the last column would wrap, and could no longer be erased.
  const columns = (process.stderr.columns || 80) - 1;
  const width = Math.min(
    WIDEST_BAR,
    columns - (progress.search ? SEARCH_TEXT_COLUMNS : TEXT_COLUMNS),
    columns - text.length - 1,
  );
  if (width < NARROWEST_BAR) return ERASE_LINE + text.slice(0, columns);
  const filled = Math.floor(width * progress.fraction);
  return `${ERASE_LINE}${'█'.repeat(filled)}${'░'.repeat(width - filled)} ${text}`;
}
