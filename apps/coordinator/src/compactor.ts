// Decides when the coordinator compacts its journal, and tells the compaction what the study needs.
import { causeOf, keptBytesOf, resultShape, type Values } from '@episweep/model';
import { compact, type PointUse, type ResultFolder } from '@episweep/store';
import type { StudyLoop } from '@episweep/study';

/** While a campaign runs, the journal is looked at each time that it has doubled, from this size on. */
export const FIRST_CHECK_BYTES: number = 64 * 1024 * 1024;

/**
 * A compaction rewrites the whole journal, so it must take away at least this share of it: while the
 * campaign runs, and at its end.
 */
export const LEAST_GAIN: number = 0.4;
const LEAST_FINAL_GAIN: number = 0.1;

export class Compactor {
  private checkAtBytes: number;
  private running: Promise<void> | undefined;

  constructor(
    private readonly study: StudyLoop,
    private readonly writer: ResultFolder['writer'],
    private readonly log: (line: string) => void,
    private readonly firstCheckBytes: number = FIRST_CHECK_BYTES,
  ) {
    this.checkAtBytes = firstCheckBytes;
  }

  /** Starts a compaction in the background, if one is due. */
  compactIfDue(signal: AbortSignal): void {
    if (this.running || signal.aborted || this.writer.journal.bytes < this.checkAtBytes) return;
    this.running = this.compact(LEAST_GAIN, signal).then(() => {
      this.checkAtBytes = Math.max(this.firstCheckBytes, 2 * this.writer.journal.bytes);
      this.running = undefined;
    });
  }

  /** Resolves when no compaction is running. */
  async idle(): Promise<void> {
    await this.running;
  }

  async compactAtEnd(signal: AbortSignal): Promise<void> {
    await this.running;
    await this.compact(LEAST_FINAL_GAIN, signal);
  }

  /** A compaction only saves space, so the campaign goes on if one fails. */
  private async compact(leastGain: number, signal: AbortSignal): Promise<void> {
    try {
      await compact(this.writer, this.uses(), leastGain, signal);
    } catch (error) {
      if (!signal.aborted) this.log(`the journal is not compacted: ${causeOf(error)}`);
    }
  }

  private uses(): (key: string) => PointUse | undefined {
    const asked = new Map<string, { parameters: Values; blockCounts: number[] }>();
    const { campaign, kind } = this.study;
    for (const request of this.study.requests()) {
      const { key, parameters, blocks } = request;
      // A single block has nothing to merge with, unless its point is later asked for more.
      if (request.isComputation || (blocks === 1 && !kind.partNoun)) continue;
      const counts = asked.get(key)?.blockCounts;
      if (!counts) asked.set(key, { parameters, blockCounts: [blocks] });
      else if (!counts.includes(blocks)) counts.push(blocks);
    }
    return (key) => {
      const point = asked.get(key);
      return (
        point && {
          blockCounts: point.blockCounts,
          shape: resultShape(campaign.model, point.parameters)[0],
          keptBytes: keptBytesOf(campaign.model, point.parameters),
        }
      );
    };
  }
}
