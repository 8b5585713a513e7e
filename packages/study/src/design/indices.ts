// The table `indices`: how much of a column's variance over a design is due to each sampled
// parameter. A design samples some parameters from ranges, for each combination of the others.
import {
  type Campaign,
  designsOf,
  type DesignSpec,
  pointOrder,
  renamedParameter,
} from '@episweep/campaign';
import {
  canonical,
  type Estimates,
  formatCount,
  type TableColumn,
  type TableRows,
  type Values,
} from '@episweep/model';
import { sobolIndices } from '@episweep/stats';
import type { Analysis, RowReader } from '../analyses/analysis.js';
import type { StudyKind, TableContext } from '../study.js';
import { estimateColumns, parameterColumns } from '../tables/columns.js';
import { ColumnResults } from './results.js';

/**
 * A Sobol sequence is cut into at least this many batches. More would overstate the errors, because a
 * short stretch of the sequence is less even than the whole.
 */
const SOBOL_BATCHES: number = 8;
const HYPERCUBE_BATCHES: number = 32;

/** An index is a share of the variance, which must therefore be this many errors above 0. */
const LEAST_VARIANCE_IN_ERRORS: number = 2;

const PAUSE_EVERY: number = 10_000;

const OWN_COLUMNS: readonly TableColumn[] = [
  { name: 'of', type: 'text', description: 'The column of points' },
  { name: 'parameter', type: 'text', description: 'The sampled parameter' },
  ...estimateColumns('first', 'Share of the variance that the parameter causes alone'),
  ...estimateColumns('total', 'Share of the variance in which the parameter has any part'),
  { name: 'samples', type: 'integer', description: 'Samples that the indices rest on' },
  { name: 'dropped', type: 'integer', description: 'Samples left out for a run without a value' },
];

export function indicesAnalysis(
  campaign: Campaign,
  study: StudyKind,
  design: DesignSpec,
): Analysis {
  const columnOf = (name: string): string =>
    OWN_COLUMNS.some((own) => own.name === name) ? renamedParameter(name) : name;
  const listedColumns = parameterColumns(campaign)
    .filter(({ name }) => !Object.hasOwn(design.ranges, name))
    .map((column) => ({ ...column, name: columnOf(column.name) }));
  return {
    source: 'points',
    tables: { indices: [...listedColumns, ...OWN_COLUMNS] },
    headline: { title: "Sobol's indices", results: ['of', 'parameter', 'first', 'total'] },
    findConflict() {
      const [chosen] = study.chooses?.(campaign) ?? [];
      return (
        chosen &&
        `indices are of the table points, and a search has other points for every sample. Leave out indices, or give ${chosen} a value in place of the search.`
      );
    },
    start: (context) => readPoints(campaign, design, columnOf, context),
  };
}

/** The noise of a point must be known to be taken off the indices, and one block does not show it. */
export function fewestBlocks({ spec, model }: Campaign): number {
  return spec.design?.indices && !model.stretches ? 2 : 1;
}

function readPoints(
  { model, spec, points }: Campaign,
  design: DesignSpec,
  columnOf: (parameter: string) => string,
  context: TableContext,
): RowReader {
  const columns = (design.indices ?? []).map((of) => new ColumnResults(of, points.length));
  const compare = pointOrder(model);
  const placeOf = (point: Values): number => {
    let [low, high] = [0, points.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(points[middle], point) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return {
    add(row, noise) {
      if (!noise?.noiseShifts) return;
      const place = placeOf(noise.point);
      for (const column of columns) column.set(place, row as Estimates, noise.noiseShifts);
    },
    *rows() {
      const done = new Set<string>();
      for (const runs of designsOf(spec, design, model)) {
        // Two combinations are the same if they differ only in what does not apply to them.
        const listed = commonValues(runs, design);
        if (done.has(canonical(listed))) continue;
        done.add(canonical(listed));
        const places: number[] = [];
        for (const run of runs) if (places.push(placeOf(run)) % PAUSE_EVERY === 0) yield undefined;
        const fixed = Object.fromEntries(
          Object.entries(listed).map(([name, value]) => [columnOf(name), value]),
        );
        const warn = (message: string): void =>
          context.warnings.add(message, 'combination', listed);
        for (const column of columns) {
          const found = yield* indicesOf(design, column, places, warn);
          yield {
            table: 'indices',
            length: Object.keys(design.ranges).length,
            columns: found,
            fixed,
          };
        }
      }
    },
  };
}

/** The rows of one column, over the points at `places`. */
function* indicesOf(
  design: DesignSpec,
  results: ColumnResults,
  places: readonly number[],
  warn: (message: string) => void,
): Generator<undefined, TableRows['columns']> {
  const [of, names] = [results.column, Object.keys(design.ranges)];
  const { estimates, errors, samples } = yield* sobolIndices({
    ...results.at(places),
    parameters: names.length,
    batchStarts: batchStarts(design),
  });
  const dropped = design.points - samples;
  const last = 2 * names.length;
  const hasVariance = estimates[last] > LEAST_VARIANCE_IN_ERRORS * errors[last];
  if (dropped > 0) {
    const missing = new Set(places.filter((place) => !results.has(place))).size;
    const lost = `${of} has no value at ${formatCount(missing, 'point')} (failed, diverged, null or unfinished), which costs ${formatCount(dropped)} of the ${formatCount(design.points)} samples`;
    warn(
      dropped > samples
        ? `${lost}, so its indices are null; narrow the ranges`
        : `${lost}; its indices leave those out, and may be biased by more than their errors; narrow the ranges`,
    );
  }
  if (dropped <= samples && !hasVariance)
    warn(
      estimates[last] === 0
        ? `${of} is the same at every point, so its indices are null`
        : `the variance of ${of} over the design cannot be told from 0, so its indices are null; it is hidden by noise, or due to a few samples, so add replicas or points`,
    );
  const found = dropped <= samples &&
    hasVariance && {
      first: estimates.slice(0, names.length),
      first_se: errors.slice(0, names.length),
      total: estimates.slice(names.length, last),
      total_se: errors.slice(names.length, last),
    };
  return { of, parameter: names, ...found, samples, dropped };
}

/** A stretch of a Sobol sequence is even if its length is a power of 2. The last takes what is left. */
function batchStarts({ kind, points }: DesignSpec): number[] {
  const size =
    kind === 'sobol'
      ? 1 << (31 - Math.clz32(points / SOBOL_BATCHES))
      : Math.floor(points / HYPERCUBE_BATCHES);
  return [...Array.from({ length: Math.floor(points / size) }, (_, i) => i * size), points];
}

/** The values that are not sampled, and that no sampled one has set. */
function commonValues(runs: readonly Values[], { ranges }: DesignSpec): Values {
  return Object.fromEntries(
    Object.entries(runs[0]).filter(
      ([name, value]) => !Object.hasOwn(ranges, name) && runs.every((run) => run[name] === value),
    ),
  );
}
