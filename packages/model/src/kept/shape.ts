// What a model can tell of single replicas, beside the sums from which its means are made.

/** The values that a model can keep of each replica. Each name comes with its description. */
export interface KeptShape {
  /** The numbers with which a replica ends, for the table `outcomes`. */
  readonly outcomes?: Readonly<Record<string, string>>;
  /** A replica's time course, for the table `courses`. It has the rows of the point's `series`. */
  readonly course?: {
    readonly rows: number;
    readonly columns: Readonly<Record<string, string>>;
    /** `rows` is only a bound. Each course has its own length, and goes on with its last row. */
    readonly mayBeShorter?: boolean;
  };
  /**
   * @internal For a long run: the quantity `of` at `count` evenly spread times, which give its
   * stationary distribution. A time at which the run was not looked at has NaN.
   */
  readonly samples?: { readonly of: string; readonly count: number };
  /** The replicas of a block share no chance. Otherwise errors come only from comparing whole blocks. */
  readonly areIndependent?: boolean;
  /** @internal The outcome that a note on two modes prefers as its example. */
  readonly headline?: string;
  /** @internal Outcomes whose two modes tell nothing, such as a smoothed yes or no, or the time of a peak. */
  readonly unnoted?: readonly string[];
}

/**
 * Where a block writes the values of single replicas, which are counted from 0 in the block. Each
 * method gives an array that starts as zeros, or undefined for a replica that is not kept. Neither
 * a random number nor the tally may depend on which replicas are kept.
 */
export interface KeptReplicas {
  /** The outcomes, in the order of `keptShape`. NaN stands for one that does not exist. */
  outcomes(replica: number): Float64Array | undefined;
  /** All rows of the first column, then all of the second, and so on. `rows` goes with `mayBeShorter`. */
  course(replica: number, rows?: number): Float64Array | undefined;
  /** @internal */
  samples(replica: number): Float64Array | undefined;
}

export const KEPT_KINDS = ['outcomes', 'courses', 'samples'] as const;
export type KeptKind = (typeof KEPT_KINDS)[number];

/** Asks for one kind of values of the first `perBlock` replicas in each of a point's first `blocks` blocks. */
export interface KeepOrder {
  readonly kind: KeptKind;
  readonly blocks: number;
  readonly perBlock: number;
}

/** The name under which kept values travel in a tally, one replica after the other. */
export function keptArrayName(kind: KeptKind): string {
  return `@${kind}`;
}

export const KEPT_ARRAYS: readonly string[] = KEPT_KINDS.map(keptArrayName);

export function keptColumns({ outcomes, course, samples }: KeptShape, kind: KeptKind): string[] {
  if (kind === 'samples') return samples ? [samples.of] : [];
  return Object.keys((kind === 'outcomes' ? outcomes : course?.columns) ?? {});
}

/** Whether replicas differ in their number of values. Each one's values then follow their number. */
export function isRagged({ course }: KeptShape, kind: KeptKind): boolean {
  return kind === 'courses' && Boolean(course?.mayBeShorter);
}

/** How many values of this kind one replica has, or may have. */
export function keptWidth(shape: KeptShape, kind: KeptKind): number {
  const rows = { outcomes: 1, courses: shape.course?.rows, samples: shape.samples?.count }[kind];
  return (rows ?? 0) * keptColumns(shape, kind).length;
}
