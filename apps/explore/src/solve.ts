import { type Model, runShard } from '@episweep/core';
import { type CampaignSpec, pointsOf } from '@episweep/core/campaign';
import { estimatePoint, gridRound } from '@episweep/core/study';
import type { Sheet } from '@episweep/report/browser';

export interface Solution {
  readonly sheets: readonly Sheet[];
  readonly warnings: readonly string[];
}

/** Runs a campaign of one point, by the same code as the command. Returns the cause if it cannot be run. */
export function solve(model: Model, spec: CampaignSpec): Solution | string {
  const points = pointsOf(spec, model);
  const conflict = model.check?.(points[0], spec.analysis);
  if (conflict) return conflict.cause;
  const [demand] = gridRound({ model, spec, points, inputs: [] });
  const results = runShard(model, spec.seed, { points, firstBlock: 0, blockCount: demand.blocks });
  const point = estimatePoint(model, spec.analysis, demand, {
    has: () => true,
    count: (_, end) => end,
    read: (_, block) => ({ tally: results[block].tally, cpuSeconds: 0 }),
  });
  const sheets = Object.entries(point?.tables ?? {}).map(([table, rows]): Sheet => {
    const columns = Object.entries(rows).map(([name, cells]) => {
      const { description = '', exact = undefined } = Object.hasOwn(model.tables[table], name)
        ? model.tables[table][name]
        : {};
      const values = Array.from(cells as ArrayLike<number | string | null>, (cell) =>
        typeof cell !== 'number'
          ? cell
          : !Number.isFinite(cell)
            ? null
            : exact === 'boolean'
              ? cell > 0
              : cell,
      );
      return { name, description, values };
    });
    return { table, keys: [], starts: [0, columns[0].values.length], columns };
  });
  return {
    sheets,
    warnings:
      (point && model.warnings?.(point.estimates, points[0], spec.analysis, point.tables)) ?? [],
  };
}
