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
import { type BlockRequest, RequestFactory } from '../requests.js';
import type { RowSteps, Study, StudyKind, TableContext } from '../study.js';
import { criticalColumns, criticalRow } from '../tables/critical.js';
import { readGrid } from './read-grid.js';

export const gridStudy: StudyKind = {
  start: (campaign) => [runGrid(campaign)],
  tables: (campaign) => ({ critical: criticalColumns(campaign) }),
  method: methodFor,
};

function* runGrid(campaign: Campaign): Study {
  const { model, spec, points } = campaign;
  const factory = new RequestFactory(campaign);
  const method = methodFor(campaign);
  const requests = [
    ...points.map((point) => factory.forReplicas(point, spec.replicas)),
    ...(model.transition?.theory
      ? cellsWithCriticalPoint(campaign).flatMap((cell) => factory.forTheory(cell) ?? [])
      : []),
  ];
  yield { requests, wantsEstimates: false };
  if (!method) return { requests, rows: () => [] };

  // The control parameter comes last in the tables' order, so the points of a cell come together.
  const control = model.transition?.control ?? '';
  const cellParameters = Object.keys(model.parameters).filter((name) => name !== control);
  let simulated: SimulatedPoint[] = [];
  function* endCell(context: TableContext): RowSteps {
    if (simulated.length >= FEWEST_GRID_VALUES)
      yield* cellRow(campaign, method as Method, simulated, factory, context);
    simulated = [];
  }
  return {
    requests,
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
}

/**
 * The model's first method that can read a grid, if the campaign has enough values of the control
 * parameter.
 */
function methodFor({ model: { transition }, points }: Campaign): Method | undefined {
  const values = new Set(transition && points.map((point) => point[transition.control]));
  return values.size >= FEWEST_GRID_VALUES
    ? transition?.methods.find((method) => 'onGrid' in method)
    : undefined;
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
