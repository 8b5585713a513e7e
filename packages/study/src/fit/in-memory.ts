// Makes one fit on this thread, as for the page with sliders.
import type { Campaign } from '@episweep/campaign';
import type { FitData, TableRows, Values } from '@episweep/model';
import type { NoiseName } from '@episweep/stats';
import { MemoryStore, playInMemory } from '../in-memory.js';
import { StudyLoop } from '../loop.js';
import { Tabulation } from '../tables/tabulate.js';
import { dataOf } from './fit.js';
import { fitOf } from './settings.js';

export interface FitInMemory {
  readonly data: FitData;
  readonly noise: NoiseName;
  /** The values of the free parameters. If the fit failed, they are the middle of their bounds. */
  readonly values: Values;
  /** The rows of the table `fit`. */
  readonly rows: readonly TableRows['columns'][];
  readonly warnings: readonly string[];
}

/** Fits a campaign's free parameters, with the others at the values `fixed`. */
export function fitInMemory(campaign: Campaign, fixed: Values): FitInMemory {
  const { free, noise } = fitOf(campaign);
  const [loop, store] = [new StudyLoop({ ...campaign, points: [fixed] }), new MemoryStore()];
  playInMemory(loop, store);
  const conclusion = loop.conclude();
  const tabulation = new Tabulation(conclusion, store, false);
  const rows = [...tabulation.finish()].flatMap((own) =>
    own?.table === 'fit' ? [own.columns] : [],
  );
  const point = conclusion.points.at(0)?.point;
  const values = Object.entries(free).map(
    ([name, [low, high]]) => [name, point?.[name] ?? (low + high) / 2] as const,
  );
  const { warnings } = tabulation.summary();
  return { data: dataOf(campaign), noise, values: Object.fromEntries(values), rows, warnings };
}
