// A grid simulates every combination of the campaign's values, in one round. A cell is one value
// for each parameter but the control parameter. Each cell with three or more values of the control
// parameter also gets a critical point.
import { type Campaign, cellOf } from '@episweep/campaign';
import {
  canonical,
  FEWEST_GRID_VALUES,
  type Method,
  type SimulatedPoint,
  type Values,
} from '@episweep/model';
import { fewestBlocks } from '../design/indices.js';
import { type BlockRequest, RequestFactory, type Round } from '../requests.js';
import type { PointReader, RowSteps, Study, StudyKind, TableContext } from '../study.js';
import { criticalColumns, criticalRow } from '../tables/critical.js';
import { readGrid } from './read-grid.js';

export const gridStudy: StudyKind = {
  start: (campaign) => [runGrid(campaign)],
  tables: (campaign) => ({ critical: criticalColumns(campaign) }),
  readers: criticalReaders,
  method: methodFor,
};

function* runGrid(campaign: Campaign): Study {
  const factory = new RequestFactory(campaign);
  const blocks = fewestBlocks(campaign);
  const requests = [
    ...campaign.points.map((point) => factory.forAtLeast(point, campaign.spec.replicas, blocks)),
    ...theoryRequests(campaign, factory),
  ];
  yield { requests, wantsEstimates: false };
  return { requests, rows: () => [] };
}

/** Requests for the theories that go beside a grid's critical points. */
export function theoryRequests(campaign: Campaign, factory: RequestFactory): Round {
  return campaign.model.transition?.theory && !isControlSampled(campaign)
    ? cellsWithCriticalPoint(campaign).flatMap((cell) => factory.forTheory(cell) ?? [])
    : [];
}

/** Makes the table `critical`, if the grid has one. */
function criticalReaders(campaign: Campaign): PointReader[] {
  const { model } = campaign;
  const factory = new RequestFactory(campaign);
  const method = methodFor(campaign);
  if (!method) return [];

  // The control parameter comes last in the tables' order, so the points of a cell come together.
  const control = model.transition?.control ?? '';
  const cellParameters = Object.keys(model.parameters).filter((name) => name !== control);
  let simulated: SimulatedPoint[] = [];
  function* endCell(context: TableContext): RowSteps {
    if (simulated.length >= FEWEST_GRID_VALUES)
      yield* cellRow(campaign, method as Method, simulated, factory, context);
    simulated = [];
  }
  const reader: PointReader = {
    *addPoint({ point }: BlockRequest, simulatedPoint, context) {
      if (
        simulated.length > 0 &&
        cellParameters.some((name) => point[name] !== simulated[0].parameters[name])
      )
        yield* endCell(context);
      if (simulatedPoint) simulated.push(simulatedPoint);
    },
    rows: endCell,
  };
  return [reader];
}

/**
 * The model's first method that can read a grid, if the campaign has enough values of the control
 * parameter.
 */
function methodFor(campaign: Campaign): Method | undefined {
  if (isControlSampled(campaign)) return undefined;
  const {
    model: { transition },
    points,
  } = campaign;
  const values = new Set(transition && points.map((point) => point[transition.control]));
  return values.size >= FEWEST_GRID_VALUES
    ? transition?.methods.find((method) => 'onGrid' in method)
    : undefined;
}

/** A design's values lie at random distances, and the methods' errors are for a grid's even steps. */
function isControlSampled({ model, spec }: Campaign): boolean {
  return Object.hasOwn(spec.design?.ranges ?? {}, model.transition?.control ?? '');
}

/** The cells that have enough values of the control parameter to get a critical point. */
function cellsWithCriticalPoint({ model, points }: Campaign): Values[] {
  const counts = new Map<string, number>();
  return points
    .map((point) => cellOf(point, model.transition?.control ?? ''))
    .filter((cell) => {
      const count = (counts.get(canonical(cell)) ?? 0) + 1;
      counts.set(canonical(cell), count);
      // Each cell passes once, at the point that gives it enough values.
      return count === FEWEST_GRID_VALUES;
    });
}

/** One cell's row of the table `critical`. This also adds the cell's warnings. */
function* cellRow(
  { model }: Campaign,
  method: Method,
  simulated: readonly SimulatedPoint[],
  factory: RequestFactory,
  context: TableContext,
): RowSteps {
  const control = model.transition?.control ?? '';
  const cell = cellOf(simulated[0].parameters, control);
  const warn = (message: string): void => context.warnings.add(message, 'cell', cell);
  const location = yield* readGrid(method, control, simulated);
  if (!location) warn(`${method.name} finds no critical point among these values of ${control}`);
  if (location?.atEdge)
    warn(`the best ${control} is on the edge of the grid, so the critical point may lie beyond it`);
  if (location) method.warnings?.(location.row).forEach(warn);
  const found = location && {
    ...location.row,
    replicas: location.replicas,
    at_edge: location.atEdge,
  };
  const columns = { ...cell, ...found, method: method.name };
  yield criticalRow(model, { columns, location, theory: factory.forTheory(cell) }, context);
}
