// Cruz's study of 57 cells, as a grid and as a search, and what its blocks really cost.
import { join } from 'node:path';
import type { Campaign } from '@episweep/campaign';
import { sirSpreading } from '@episweep/lattice';
import { completeModel, type Model, runShard, type Values } from '@episweep/model';
import { loadCampaign } from '@episweep/study';
import { mean, ROOT } from '../measure.js';
import type { Costs } from './simulation.js';

export const MODEL: Model = completeModel(sirSpreading);
export const STUDY_PATH: string = join(ROOT, 'examples', 'cruz-study.yaml');
export const MANY_REPLICAS: string = 'replicas=10000000';

/** The scatter of a block's time is measured on so many blocks of one cell. */
const SCATTER_BLOCKS: number = 8;

function load(settings: readonly string[], text?: string): Campaign {
  return loadCampaign(STUDY_PATH, { catalogue: [MODEL], settings, text, warn: console.warn });
}

export function cruzGrid(): Campaign {
  return load([MANY_REPLICAS]);
}

/** A search of the same cells by Cruz's rule, the best r². */
export function cruzSearch(tolerance: number): Campaign {
  const cases = [...pointsByCell().values()].map(([{ dilution, mobility }]) => ({
    dilution,
    mobility,
  }));
  const search = { between: [0.01, 0.3], tolerance, method: 'best-r2' };
  return load(
    [],
    JSON.stringify({ model: MODEL.name, parameters: { size: 240, steps: 500 }, cases, search }),
  );
}

/** The grid's fourth value of c in each cell is Cruz's result. */
export function cruzCriticalC(): (parameters: Values) => number {
  const cells = pointsByCell();
  return (parameters) => Number(cells.get(cellName(parameters))?.[3].c);
}

/** Runs one block of every point. */
export function measureBlocks(): Pick<Costs, 'blockFactor' | 'blockScatter'> {
  const cells = pointsByCell();
  const factorOf = (points: readonly Values[], firstBlock: number): number => {
    const before = process.cpuUsage();
    runShard(MODEL, 1, { points, firstBlock, blockCount: 1 });
    const substrate = MODEL.substrate?.key(points[0]) ? MODEL.substrate.cost(points[0]).seconds : 0;
    const forecast = points.reduce(
      (sum, point) => sum + (MODEL.cost?.(point).seconds ?? 0),
      substrate,
    );
    return process.cpuUsage(before).user / 1e6 / forecast;
  };
  const typical = cells.get(cellName({ dilution: 0.2, mobility: 0.4 })) ?? [];
  const [, ...warm] = Array.from({ length: 1 + SCATTER_BLOCKS }, (_, block) =>
    factorOf(typical, block),
  );
  const variance = mean(
    warm.map((factor) => (factor / mean(warm) - 1) * (factor / mean(warm) - 1)),
  );
  const factors = new Map(Array.from(cells, ([name, points]) => [name, factorOf(points, 0)]));
  return {
    blockFactor: (parameters) => factors.get(cellName(parameters)) ?? NaN,
    blockScatter: Math.sqrt((variance * SCATTER_BLOCKS) / (SCATTER_BLOCKS - 1)),
  };
}

function cellName({ dilution, mobility }: Values): string {
  return `${dilution} ${mobility}`;
}

function pointsByCell(): Map<string, Values[]> {
  const cells = new Map<string, Values[]>();
  for (const point of cruzGrid().points)
    cells.set(cellName(point), [...(cells.get(cellName(point)) ?? []), point]);
  return cells;
}
