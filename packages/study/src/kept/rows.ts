// Makes a point's rows of the tables `outcomes`, `courses`, `quantiles` and `distribution` from its
// kept replicas. Its memory does not grow with the number of quantities that a replica has.
import { type Campaign, type KeepSpec, type KeptExample, quantileLevels } from '@episweep/campaign';
import {
  type BlockStore,
  formatCount,
  keptColumns,
  type TableRows,
  type TableValue,
  type Values,
} from '@episweep/model';
import { binEdges, modesAroundMean, type Sample } from '@episweep/stats';
import type { PointEstimate } from '../estimates/estimate.js';
import type { BlockRequest } from '../requests.js';
import type { RowSteps } from '../study.js';
import type { Warnings } from '../tables/warnings.js';
import { pointIn } from './columns.js';
import { ModeNote } from './mode-note.js';
import { pooledSamples, quantitiesOf } from './quantities.js';
import { KeptReader } from './reader.js';
import { LOT_ROWS, replicaRows } from './replica-rows.js';

/** The time of an outcome, which the tables show as null. */
const NO_TIME: readonly number[] = [NaN];

const MISSING: string =
  'some replicas that were to be kept are missing, because their blocks failed or an older episweep ran them; run the campaign again to add them';

const NO_TIMES: string =
  'no courses are written, because series does not have one row, with its t, for each value of a course';

export class KeptRows {
  readonly modeNote: ModeNote;
  private readonly levels: readonly number[];
  private readonly keep: KeepSpec;
  private headline: string | undefined;

  constructor(
    campaign: Campaign,
    private readonly store: BlockStore,
    private readonly warnings: Warnings,
  ) {
    this.modeNote = new ModeNote(campaign.points);
    this.levels = quantileLevels(campaign);
    this.keep = campaign.spec.keep ?? {};
  }

  get example(): KeptExample | undefined {
    return this.modeNote.subject ?? (this.headline ? { of: this.headline } : undefined);
  }

  *of(request: BlockRequest, { tables, blocks }: PointEstimate): RowSteps {
    const { point } = request;
    const seriesTimes = (tables.series?.t ?? []) as ArrayLike<number>;
    const readers = request.kept.map(
      (part) => new KeptReader(part, request.replicasPerBlock, this.store, seriesTimes.length),
    );
    if (blocks === request.blocks && readers.some(({ replicas, part }) => replicas < part.replicas))
      this.warnings.add(MISSING, 'point', point);
    for (const reader of readers.filter(({ replicas }) => replicas > 0)) {
      const { kind, shape } = reader.part;
      this.headline ??= shape.headline;
      if (kind === 'samples') {
        yield* this.stationaryRows(reader, point);
        continue;
      }
      const wanted = this.keep[kind] === 'all' ? Infinity : (this.keep[kind] ?? 0);
      if (reader.part.replicas < Math.min(wanted, request.blocks * request.replicasPerBlock))
        this.warnings.add(
          `the ${kind} of only the first ${formatCount(reader.part.replicas, 'replica')} are kept, which is a point's limit`,
          'point',
          point,
        );
      const times = kind === 'outcomes' ? NO_TIME : seriesTimes;
      if (reader.width === 0 || times.length * keptColumns(shape, kind).length !== reader.width) {
        if (this.keep.courses) this.warnings.add(NO_TIMES, 'point', point);
        continue;
      }
      yield* replicaRows(reader, times, pointIn(kind, point));
      yield* this.summaryRows(reader, times, point);
    }
  }

  private *summaryRows(reader: KeptReader, times: ArrayLike<number>, point: Values): RowSteps {
    const { kind, shape } = reader.part;
    const names = keptColumns(shape, kind);
    const { replicas } = reader;
    // One replica has no distribution.
    if (replicas < 2) return;
    let lot = new QuantileLot(this.levels);
    for (const quantity of quantitiesOf(reader)) {
      yield undefined;
      if (!quantity) continue;
      const { index, sample } = quantity;
      const [of, row] = [names[Math.floor(index / times.length)], index % times.length];
      lot.add(times[row], sample);
      if (row === times.length - 1 || lot.length >= LOT_ROWS) {
        yield lot.rows(point, { of, replicas });
        lot = new QuantileLot(this.levels);
      }
      if (kind !== 'outcomes' || !sample) continue;
      yield distributionRows(sample, point, { of, replicas });
      const modes = !shape.unnoted?.includes(of) && modesAroundMean(sample.sorted);
      if (modes) this.modeNote.add(point, of, modes, of === (shape.headline ?? of));
    }
  }

  private *stationaryRows(reader: KeptReader, point: Values): RowSteps {
    const sample = pooledSamples(reader);
    if (!sample) return;
    const [of] = keptColumns(reader.part.shape, 'samples');
    const fixed = { of, replicas: reader.replicas };
    const lot = new QuantileLot(this.levels);
    lot.add(NaN, sample);
    yield lot.rows(point, fixed);
    yield distributionRows(sample, point, fixed);
  }
}

type Fixed = Readonly<Record<string, TableValue>>;

/** Rows of `quantiles` for one quantity, at some times. */
class QuantileLot {
  private readonly columns: Record<'t' | 'level' | 'value' | 'value_se', number[]> = {
    t: [],
    level: [],
    value: [],
    value_se: [],
  };

  constructor(private readonly levels: readonly number[]) {}

  get length(): number {
    return this.columns.t.length;
  }

  add(t: number, sample: Sample | undefined): void {
    const { columns } = this;
    for (const level of this.levels) {
      const quantile = sample?.quantile(level);
      columns.t.push(t);
      columns.level.push(level);
      columns.value.push(quantile?.value ?? NaN);
      columns.value_se.push(quantile?.error ?? NaN);
    }
  }

  rows(point: Values, own: Fixed): TableRows {
    const fixed = { ...pointIn('quantiles', point), ...own };
    return { table: 'quantiles', length: this.length, columns: this.columns, fixed };
  }
}

function distributionRows(sample: Sample, point: Values, own: Fixed): TableRows {
  const fixed = { ...pointIn('distribution', point), ...own };
  const edges = binEdges(sample.sorted);
  const { shares, errors } = sample.shares(edges);
  const columns = {
    low: edges.slice(0, -1),
    high: edges.slice(1),
    share: shares,
    share_se: errors,
  };
  return { table: 'distribution', length: shares.length, columns, fixed };
}
