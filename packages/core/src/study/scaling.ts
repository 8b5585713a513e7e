import { type Datum, EXPONENT_RANGE, fitApproach, fitScaling } from '@episweep/stats';
import { type Campaign, pointOrder } from '../campaign/campaign.js';
import { FEWEST_VALUES, type ScalingSpec, scalingGroupNames } from '../campaign/scaling.js';
import { errorColumn } from '../critical/propagate.js';
import type { Values } from '../model.js';
import type { Cell, TableRows } from './table.js';
import type { Warnings } from './warnings.js';

/** Gathers rows of `points` or `critical`, and fits a law to each group that differs only in `over`. */
export class Scaling {
  private readonly names: readonly string[];
  private readonly groups: Map<string, { values: Values; data: Datum[] }> = new Map();

  constructor(
    private readonly campaign: Campaign,
    private readonly spec: ScalingSpec,
    private readonly warnings: Warnings,
  ) {
    this.names = scalingGroupNames(campaign, spec);
  }

  add(row: Readonly<Record<string, Cell>>): void {
    const { of, over, form } = this.spec;
    const values = Object.fromEntries(this.names.map((name) => [name, row[name]])) as Values;
    const key = JSON.stringify(values);
    const group = this.groups.get(key) ?? { values, data: [] };
    this.groups.set(key, group);
    const [x, y, error] = [over, of, errorColumn(of)].map((name) => Number(row[name] ?? NaN));
    if (x > 0 && (form === 'limit' ? Number.isFinite(y) : y > 0) && row.at_edge !== true) {
      group.data.push({ x, y, error });
    } else {
      const flaw = `${of} is null or on the grid's edge, or ${form === 'limit' ? over : `${of} or ${over}`} is not above 0`;
      this.warnings.add(`scaling leaves out values where ${flaw}`, 'value', {
        ...values,
        [over]: x,
      });
    }
  }

  *rows(): Generator<TableRows, void> {
    const { of, over, form } = this.spec;
    const compare = pointOrder(this.campaign.model);
    for (const { values, data: all } of [...this.groups.values()].sort((a, b) =>
      compare(a.values, b.values),
    )) {
      const data = averaged(all);
      const warn = (message: string): void => this.warnings.add(message, 'fit', values);
      const columns = { ...values, of, over, values: data.length };
      if (data.length < FEWEST_VALUES[form]) {
        warn(`scaling needs ${FEWEST_VALUES[form]} usable values of ${over}`);
        yield { table: 'scaling', length: 1, columns };
        continue;
      }
      const law = form === 'limit' ? fitApproach(data) : fitScaling(data);
      if (form === 'limit' && EXPONENT_RANGE.includes(law.exponent))
        warn(
          `the data do not settle how fast ${of} nears its limit; add smaller values of ${over}, or replicas`,
        );
      const fitted = {
        exponent: law.exponent,
        exponent_se: law.exponentError,
        prefactor: law.prefactor,
        prefactor_se: law.prefactorError,
        limit: law.limit,
        limit_se: law.limitError,
        r2: law.r2,
      };
      yield { table: 'scaling', length: 1, columns: { ...columns, ...fitted } };
    }
  }
}

/** One datum for each x. Realisations differ by more than their own errors, so their scatter counts. */
function averaged(data: readonly Datum[]): Datum[] {
  const byX = new Map<number, Datum[]>();
  for (const datum of data) byX.set(datum.x, [...(byX.get(datum.x) ?? []), datum]);
  return Array.from(byX, ([x, same]) => {
    const { length } = same;
    if (length === 1) return same[0];
    const y = same.reduce((sum, datum) => sum + datum.y, 0) / length;
    const scatter =
      same.reduce((sum, datum) => sum + (datum.y - y) * (datum.y - y), 0) / (length - 1);
    const noise = same.reduce((sum, { error }) => sum + (error * error || 0), 0) / length;
    return { x, y, error: Math.sqrt(Math.max(scatter, noise) / length) };
  });
}
