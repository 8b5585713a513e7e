// The table `indices`: how much of a column's variance over a design is due to each sampled
// parameter. A design samples some parameters from ranges, for each combination of the others.
import {
  batchStarts,
  type Campaign,
  designsOf,
  type DesignSpec,
  pointOrder,
  realisationParameter,
  renamedParameter,
  runsPerSample,
} from '@episweep/campaign';
import {
  canonical,
  type Estimates,
  formatCount,
  type Model,
  type TableColumn,
  type TableRows,
  type Values,
} from '@episweep/model';
import { sobolIndices } from '@episweep/stats';
import type { Analysis, RowReader } from '../analyses/analysis.js';
import type { StudyKind, TableContext } from '../study.js';
import { estimateColumns, parameterColumns } from '../tables/columns.js';
import { ColumnResults } from './results.js';

/** An index is a share of the variance, which must therefore be this many errors above 0. */
const LEAST_VARIANCE_IN_ERRORS: number = 2;

/** Looking up this many points takes a few hundredths of a second. */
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
        for (const name of context.realisations.isRandom(runs[0])
          ? redrawing(model, design, runs)
          : [])
          warn(
            `each value of ${name} has a random ${context.realisations.noun} of its own, so the total index of ${name} includes the scatter between those`,
          );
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
  const isKnown = dropped <= samples && hasVariance;
  if (dropped > 0) {
    const missing = new Set(places.filter((place) => !results.has(place))).size;
    const effect = isKnown
      ? 'its indices may be biased by more than their errors'
      : 'its indices are null';
    warn(
      `${of} has no value at ${formatCount(missing, 'point')} (failed, diverged, null or unfinished), so ${formatCount(dropped)} of the ${formatCount(design.points)} samples are dropped, and ${effect}; narrow the ranges`,
    );
  }
  const advice = results.hasNoise
    ? 'add replicas if noise hides it, or points if a few extreme samples make it'
    : 'a few extreme samples make it, so add points or narrow the ranges';
  if (dropped <= samples && !hasVariance)
    warn(
      estimates[last] === 0
        ? `${of} is the same at every point, so its indices are null`
        : `the variance of ${of} over the design cannot be told from 0, so its indices are null; ${advice}`,
    );
  const found = isKnown && {
    first: estimates.slice(0, names.length),
    first_se: errors.slice(0, names.length),
    total: estimates.slice(names.length, last),
    total_se: errors.slice(names.length, last),
  };
  return { of, parameter: names, ...found, samples, dropped };
}

/** The sampled parameters whose change draws another lasting substrate. No block shows that noise. */
function redrawing(model: Model, design: DesignSpec, runs: readonly Values[]): string[] {
  const width = runsPerSample(design);
  const keyOf = (run: number): string => canonical(model.substrate?.key(runs[run]) ?? {});
  const firstRuns = batchStarts(design)
    .slice(0, -1)
    .map((sample) => sample * width);
  return Object.keys(design.ranges).filter(
    (name, i) =>
      name !== realisationParameter(model) &&
      firstRuns.some((first) => keyOf(first) !== keyOf(first + 2 + i)),
  );
}

/** The values that are not sampled, and that no sampled one has set. */
function commonValues(runs: readonly Values[], { ranges }: DesignSpec): Values {
  return Object.fromEntries(
    Object.entries(runs[0]).filter(
      ([name, value]) => !Object.hasOwn(ranges, name) && runs.every((run) => run[name] === value),
    ),
  );
}
