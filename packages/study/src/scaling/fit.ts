// Makes the table `scaling`: a law fitted to the column `of` against the parameter `over`,
// such as a threshold against the number of nodes. A substrate is what several points share, such
// as a random graph.
import { type Campaign, contentResolver, type ScalingSpec } from '@episweep/campaign';
import { canonical, errorColumn, type Noise, type TableRows, type Values } from '@episweep/model';
import {
  type Datum,
  EXPONENT_RANGE,
  fitExponential,
  fitLimit,
  fitScaling,
  meansOverRealisations,
  type Realisation,
  type ScalingLaw,
} from '@episweep/stats';
import type { RowReader } from '../analyses/analysis.js';
import { fewRealisationsWarning, FitGroups, type FitTable } from '../analyses/fit-groups.js';
import type { TableContext } from '../study.js';

interface Form {
  readonly law: string;
  /** How many values of `over` it needs. */
  readonly fewestValues: number;
  /** The fit takes the logarithms of these, which must be above 0. */
  readonly logarithms: readonly ('of' | 'over')[];
  fit(data: readonly Datum[]): ScalingLaw;
}

export const FORMS: Readonly<Record<ScalingSpec['form'], Form>> = {
  power: {
    law: 'prefactor * over^exponent',
    fewestValues: 2,
    logarithms: ['of', 'over'],
    fit: fitScaling,
  },
  limit: {
    law: 'limit + prefactor * over^exponent',
    fewestValues: 3,
    logarithms: ['over'],
    fit: fitLimit,
  },
  exponential: {
    law: 'prefactor * exp(exponent * over)',
    fewestValues: 2,
    logarithms: ['of'],
    fit: fitExponential,
  },
};

/** The data of one fit: the rows that have the same values of all parameters but `over`. */
interface FitGroup {
  readonly data: Realisation[];
  /** The values of `over` whose substrate another seed would change. */
  readonly onRandomSubstrate: Set<number>;
}

/** Gathers rows of `points` or `critical`, and fits a law to each group that differs only in `over`. */
export class ScalingFit implements RowReader {
  private readonly groups: FitGroups<FitGroup>;
  private readonly resolve: (point: Values) => Values;

  constructor(
    private readonly campaign: Campaign,
    private readonly spec: ScalingSpec,
    groupNames: readonly string[],
    private readonly table: FitTable,
    private readonly context: TableContext,
  ) {
    this.groups = new FitGroups<FitGroup>(campaign, groupNames, () => ({
      data: [],
      onRandomSubstrate: new Set(),
    }));
    this.resolve = contentResolver(campaign.model, campaign.inputs);
  }

  add(row: TableRows['columns'], noise: Noise | undefined): void {
    const { of, over, form } = this.spec;
    const [values, group] = this.groups.of(row);
    const [x, y, error] = [over, of, errorColumn(of)].map((name) => Number(row[name] ?? NaN));
    const { logarithms } = FORMS[form];
    const canBeFitted =
      Number.isFinite(x + y) && logarithms.every((key) => (key === 'of' ? y : x) > 0);
    if (canBeFitted && row.at_edge !== true) {
      group.data.push({ x, y, error, ...this.sharedNoise(noise, error) });
      if (this.context.realisations.isRandom(row as Values)) group.onRandomSubstrate.add(x);
    } else {
      const flaw = `${of} is null or on the grid's edge, or ${logarithms.map((key) => this.spec[key]).join(' or ')} is not above 0`;
      this.context.warnings.add(`scaling leaves out values where ${flaw}`, 'value', {
        ...values,
        [over]: x,
      });
    }
  }

  *rows(): Generator<TableRows, void> {
    const { of, over, form } = this.spec;
    for (const [values, group] of this.groups.sorted()) {
      const data = meansOverRealisations(group.data);
      const warn = (message: string): void => this.context.warnings.add(message, 'fit', values);
      const columns = { of, over, values: data.length };
      if (data.length < FORMS[form].fewestValues) {
        warn(`scaling needs ${FORMS[form].fewestValues} usable values of ${over}`);
        yield this.table.row(values, columns);
        continue;
      }
      this.warningsOfErrors(group, data).forEach(warn);
      const law = FORMS[form].fit(data);
      // An exponent at either end of its range was stopped there, and is no best fit.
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
        scale: 1 / law.exponent,
        scale_se: law.exponentError / (law.exponent * law.exponent),
        r2: law.r2,
      };
      yield this.table.row(values, { ...columns, ...fitted });
    }
  }

  /**
   * The noise that a row shares with other rows. Blocks with the same index run on the same
   * substrate, so the errors of their rows are correlated.
   */
  private sharedNoise(noise: Noise | undefined, error: number): Partial<Realisation> {
    const key = noise && this.campaign.model.substrate?.key(this.resolve(noise.point));
    if (!key) return {};
    const substrate = canonical(key);
    const noiseShifts = (noise.noiseShifts ?? []).map((shift, source): [string, number] => [
      `${substrate} ${source}`,
      shift[this.spec.of] / error || 0,
    ]);
    return { substrate, noiseShifts: new Map(noiseShifts) };
  }

  private warningsOfErrors(group: FitGroup, means: readonly Datum[]): string[] {
    const { of, over } = this.spec;
    const counts = new Map<number, number>();
    for (const { x } of group.data) counts.set(x, (counts.get(x) ?? 0) + 1);
    const fewest = [...group.onRandomSubstrate].reduce(
      (least, x) => Math.min(least, counts.get(x) ?? 0),
      Infinity,
    );
    const few = fewRealisationsWarning('scaling fit', over, fewest, this.context.realisations);
    const warnings = few ? [few] : [];
    const withError = means.filter(({ error }) => error > 0).length;
    if (withError > 0 && withError < means.length)
      warnings.push(
        `some values of ${of} have a null error or one of 0, so the scaling fit gives them the largest or the least error of the others; add replicas if they are not exact`,
      );
    return warnings;
  }
}
