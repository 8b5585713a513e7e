import { type CampaignSpec, pointsOf } from '@episweep/campaign';
import type { Model } from '@episweep/model';
import type { PageTable } from '@episweep/report/browser';
import {
  computeRound,
  type FitInMemory,
  LocalEstimator,
  MemoryStore,
  StudyLoop,
} from '@episweep/study';
import { compare, type Comparison } from './compare.js';

/** A campaign of one point, and the fit whose data it is compared with. */
export interface Request {
  readonly spec: CampaignSpec;
  readonly fit?: FitInMemory;
}

export interface Solution {
  readonly pageTables: readonly PageTable[];
  readonly warnings: readonly string[];
  readonly comparison?: Comparison;
}

/**
 * Runs a campaign of one point, with the same code as `episweep run`. Returns the reason as text if
 * the campaign cannot be run.
 */
export function solve(model: Model, { spec, fit }: Request): Solution | string {
  const points = pointsOf(spec, model);
  const conflict = model.check?.(points[0], spec.analysis);
  if (conflict) return conflict.cause;
  const campaign = { model, spec, points, inputs: [] };
  const { round } = new StudyLoop(campaign);
  const store = new MemoryStore();
  computeRound(campaign, round, store);
  const [point] = new LocalEstimator(campaign, store).estimates(round, {
    analysis: spec.analysis,
    wantsWarnings: true,
  });
  const pageTables = Object.entries(point?.tables ?? {}).map(([table, rows]): PageTable => {
    const columns = Object.entries(rows).map(([name, column]) => {
      const { description = '', exact = undefined } = Object.hasOwn(model.tables[table], name)
        ? model.tables[table][name]
        : {};
      const values = Array.from(column as ArrayLike<number | string | null>, (value) =>
        typeof value !== 'number'
          ? value
          : !Number.isFinite(value)
            ? null
            : exact === 'boolean'
              ? value > 0
              : value,
      );
      return { name, description, values };
    });
    return { table, keys: [], starts: [0, columns[0].values.length], columns };
  });
  const comparison = fit && model.fittable && compare(model.fittable, points[0], fit);
  return { pageTables, warnings: point?.warnings ?? [], comparison };
}
