// Words and signs that stand for the entries of a matrix.

/** `tick` is a link among blanks, and `infinite` is the distance between two nodes that have no link. */
export type Mark = 'yes' | 'no' | 'tick' | 'infinite';

const SPELLINGS: Readonly<Record<Mark, readonly string[]>> = {
  yes: ['yes', 'y', 't'],
  no: ['no', 'n', 'f'],
  tick: ['x', '×', '✓', '✔'],
  infinite: ['inf', '+inf', 'infinity', '∞'],
};

const MARKS: ReadonlyMap<string, Mark> = new Map(
  (['yes', 'no', 'tick', 'infinite'] as const).flatMap((mark) =>
    SPELLINGS[mark].map((spelling) => [spelling, mark] as const),
  ),
);

export function markOf(text: string): Mark | undefined {
  return MARKS.get(text.toLowerCase());
}

/** Counts the kinds of entries off a matrix's diagonal, to tell whether their meaning is plain. */
export class EntryKinds {
  readonly marks: Record<Mark, number> = { yes: 0, no: 0, tick: 0, infinite: 0 };
  private zeros: number = 0;
  private positive: number = 0;
  private negative: number = 0;
  private lowest: number = 0;
  private highestNegative: number = -Infinity;

  addNumber(value: number): void {
    if (value === 0) this.zeros++;
    else if (value > 0) this.positive++;
    else {
      this.negative++;
      this.lowest = Math.min(this.lowest, value);
      this.highestNegative = Math.max(this.highestNegative, value);
    }
  }

  /** Why it cannot be told which entries are links, if it cannot. `pairs` is the number of all of them. */
  doubt(pairs: number): string | undefined {
    const { marks, zeros, positive, negative, lowest } = this;
    if (marks.infinite > 0 && zeros + marks.no > 0)
      return 'both 0 and infinity stand off the diagonal, and either may mean that there is no link';
    if (marks.tick > 0 && positive + negative + marks.yes > 0)
      return 'a cross or tick among other entries may be a link, or a value that is not known';
    if (positive > 0 && positive + negative === pairs && lowest === this.highestNegative)
      return `no entry off the diagonal is 0, so ${lowest} may mean that there is no link`;
    return undefined;
  }
}
