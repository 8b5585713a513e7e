// Gathers the rows of `points`, and makes the tables of a collapse for each combination of the
// parameters other than the size and the control parameter.
import { type Campaign, cellOf, contentResolver, realisationParameter } from '@episweep/campaign';
import { canonical, errorColumn, type Noise, type TableRows, type Values } from '@episweep/model';
import {
  type Collapse,
  type Curve,
  curvesOf,
  FEWEST_SIZES,
  findCrossing,
  fitCollapse,
  groupBy,
  power,
  scaledX,
} from '@episweep/stats';
import type { RowReader } from '../analyses/analysis.js';
import { fewRealisationsWarning, FitGroups } from '../analyses/fit-groups.js';
import type { RowSteps, TableContext } from '../study.js';
import { observationsOf, type PointValue, withToleranceIfExact } from './observations.js';
import { DOUBTFUL, type Status, type Subject, TRUSTED, warningFor } from './status.js';
import type { CollapseTables } from './tables.js';

/** A curve needs this many values of the control parameter for a cubic to pass through it. */
export const FEWEST_VALUES: number = 4;

/** The crossings take a fitted exponent as 0 if it is within this many errors of 0. */
const SIGNIFICANT: number = 3;

interface FitGroup {
  readonly values: PointValue[];
  /** Those whose substrate another seed would change. */
  readonly onRandomSubstrate: PointValue[];
  /** Each size's own critical value, once for each realisation. */
  readonly critical: { readonly size: number; readonly x: number }[];
}

/** One combination's curves, and what became of them. */
interface Outcome {
  readonly parameters: Values;
  readonly curves: readonly Curve[];
  /** The curves have no noise, and their errors are only a tolerance. */
  readonly isExact: boolean;
  readonly status: Status;
  /** Left out if its values mean nothing. */
  readonly fit?: Collapse['fit'];
  readonly free?: Collapse['free'];
}

export class CollapseFit implements RowReader {
  private readonly groups: FitGroups<FitGroup>;
  private readonly resolve: (point: Values) => Values;

  constructor(
    private readonly campaign: Campaign,
    private readonly subject: Subject,
    groupNames: readonly string[],
    private readonly tables: CollapseTables,
    private readonly context: TableContext,
  ) {
    this.groups = new FitGroups<FitGroup>(campaign, groupNames, () => ({
      values: [],
      onRandomSubstrate: [],
      critical: [],
    }));
    this.resolve = contentResolver(campaign.model, campaign.inputs);
  }

  add(row: TableRows['columns'], noise: Noise | undefined): void {
    const { of, over, control } = this.subject;
    const { model } = this.campaign;
    const [parameters, group] = this.groups.of(row);
    const shifts = (noise?.noiseShifts ?? []).map((shift) => shift[of]);
    const [size, x, y] = [over, control, of].map((name) => Number(row[name] ?? NaN));
    // A column that the model declares exact has no error beside it.
    const error = Number(row[errorColumn(of)] ?? (shifts.length > 0 ? 0 : NaN));
    if (!noise || !Number.isFinite(size + y + error)) {
      const warning = `the collapse leaves out values where ${of} or its error is null`;
      this.context.warnings.add(warning, 'value', { ...parameters, [over]: size, [control]: x });
      return;
    }
    const numbering = realisationParameter(model) ?? '';
    const key = model.substrate?.key(this.resolve(noise.point));
    const substrate = key && canonical(cellOf(key, numbering));
    const value = {
      size,
      x,
      y,
      error,
      shifts,
      substrate,
      realisation: Number(row[numbering] ?? 0),
    };
    group.values.push(value);
    if (this.context.realisations.isRandom(noise.point)) group.onRandomSubstrate.push(value);
  }

  addOther(table: string, row: TableRows['columns']): void {
    if (table !== 'critical') return;
    const { over, control } = this.subject;
    const x = row.at_edge ? NaN : Number(row[control] ?? NaN);
    this.groups.of(row)[1].critical.push({ size: Number(row[over]), x });
  }

  *rows(): RowSteps {
    for (const [parameters, group] of this.groups.sorted()) {
      const outcome = yield* this.fit(parameters, group);
      const warning = warningFor(outcome.status, this.subject);
      if (warning) this.warn(warning, parameters);
      const crossingExponent = this.crossingExponent(outcome);
      yield this.collapseRow(outcome);
      yield* this.crossingRows(outcome, crossingExponent);
      yield* this.collapsedRows(outcome, group, crossingExponent.value);
    }
  }

  private *fit(parameters: Values, group: FitGroup): Generator<undefined, Outcome> {
    const { over, control, exponent } = this.subject;
    const isLasting = this.campaign.model.substrate?.build !== undefined;
    const measured = observationsOf(group.values, isLasting);
    const exact = withToleranceIfExact(measured);
    const allCurves = curvesOf(exact ?? measured);
    const curves = allCurves.filter(({ length }) => length >= FEWEST_VALUES);
    if (curves.length < allCurves.length)
      this.warn(
        `the collapse leaves out each ${over} with fewer than ${FEWEST_VALUES} values of ${control}`,
        parameters,
      );
    const outcome = { parameters, curves, isExact: exact !== undefined };
    if (curves.length < FEWEST_SIZES) return { ...outcome, status: 'too few' };

    const { verdict, fit, free } = yield* fitCollapse(curves, exponent);
    const places = groupBy(group.onRandomSubstrate, ({ size, x }) => `${size} ${x}`);
    const fewest = [...places.values()].reduce((n, { length }) => Math.min(n, length), Infinity);
    const few = fewRealisationsWarning('collapse', over, fewest, this.context.realisations);
    if (few) this.warn(few, parameters);
    const status = verdict === 'good' && few ? 'rough' : verdict;
    const hasValues = [...TRUSTED, ...DOUBTFUL].includes(status);
    return { ...outcome, status, ...(hasValues && { fit, free }) };
  }

  private collapseRow({ parameters, isExact, status, fit, free }: Outcome): TableRows {
    const { of, over, control } = this.subject;
    const errors = TRUSTED.includes(status) ? fit?.errors : undefined;
    return this.tables.collapse.row(parameters, {
      of,
      over,
      status,
      ...(fit && {
        [control]: fit.form.critical,
        inverse_nu: fit.form.inverseNu,
        exponent: fit.form.exponent,
        [`smallest_${over}`]: fit.observations[0].size,
        values: fit.observations.length,
      }),
      ...(errors && {
        [errorColumn(control)]: errors.critical,
        inverse_nu_se: errors.inverseNu,
        exponent_se: errors.exponent,
      }),
      ...(free && { free_exponent: free.form.exponent, free_exponent_se: free.errors.exponent }),
      ...(fit &&
        !isExact && { chi2: toThreeDigits(fit.chi2), freedom: toThreeDigits(fit.freedom) }),
    });
  }

  /** The curves are taken as they are if the fitted exponent may be 0, and the largest two cross. */
  private crossingExponent({ status, fit, curves }: Outcome): { value: number; error: number } {
    const { exponent } = this.subject;
    if (exponent !== undefined || !fit || !TRUSTED.includes(status))
      return { value: exponent ?? 0, error: 0 };
    const [value, error] = [fit.form.exponent, fit.errors.exponent];
    const [smaller, larger] = curves.slice(-2);
    const isZero = Math.abs(value) < SIGNIFICANT * error && findCrossing(smaller, larger, 0, 0);
    return isZero ? { value: 0, error: 0 } : { value, error };
  }

  private *crossingRows(
    { parameters, curves }: Outcome,
    exponent: { value: number; error: number },
  ): Generator<TableRows, void> {
    const { of, over, control } = this.subject;
    for (const [i, larger] of curves.slice(1).entries()) {
      const own = { ...parameters, [over]: curves[i][0].size };
      const crossing = findCrossing(curves[i], larger, exponent.value, exponent.error);
      if (!crossing) {
        const warning = `a curve of ${of} does not clearly cross that of the next ${over}`;
        this.context.warnings.add(warning, 'value', own);
      }
      yield this.tables.crossings.row(own, {
        [`next_${over}`]: larger[0].size,
        exponent: exponent.value,
        ...(crossing && {
          [control]: crossing.x,
          [errorColumn(control)]: crossing.error,
          height: crossing.height,
        }),
      });
    }
  }

  private *collapsedRows(
    { parameters, curves, isExact, fit }: Outcome,
    { critical }: FitGroup,
    crossingExponent: number,
  ): Generator<TableRows, void> {
    const { over, control } = this.subject;
    const fitted = new Map(fit?.observations.map((own, i) => [own, fit.fitted[i]]));
    const ownCritical = new Map(
      Array.from(
        groupBy(critical, ({ size }) => size),
        ([size, own]) => [size, own.reduce((sum, { x }) => sum + x, 0) / own.length],
      ),
    );
    for (const observation of curves.flat()) {
      const { size, x, y } = observation;
      const error = isExact ? NaN : observation.error;
      const [unit, scale] = [crossingExponent, fit?.form.exponent ?? NaN].map((exponent) =>
        power(size, exponent),
      );
      yield this.tables.collapsed.row(
        { ...parameters, [over]: size, [control]: x },
        {
          height: y / unit,
          height_se: error / unit,
          relative_x: x / (ownCritical.get(size) || NaN),
          scaled_x: fit ? scaledX(observation, fit.form) : NaN,
          scaled_y: y / scale,
          scaled_y_se: error / scale,
          fitted: (fitted.get(observation) ?? NaN) / scale,
        },
      );
    }
  }

  private warn(message: string, parameters: Values): void {
    this.context.warnings.add(message, 'fit', parameters);
  }
}

function toThreeDigits(value: number): number {
  return Number(value.toPrecision(3));
}
