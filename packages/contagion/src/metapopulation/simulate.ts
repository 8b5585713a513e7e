// Runs a block of replicas of `metapopulation`, each from the start to `duration`.
import { recordTimes, rowCount } from '@episweep/language';
import {
  type Block,
  type Checkpoint,
  ModelMistake,
  type Tally,
  type TallyShape,
  Xoshiro,
} from '@episweep/model';
import { mostDistinctDegrees, roughSizeOfSpace, type Space } from '@episweep/space';
import type { Workspace } from '../engine/workspace.js';
import { VariableOutcomes } from '../outbreak/variable-outcomes.js';
import { packLists, unpackLists } from '../stationary/snapshot.js';
import { flowTest } from './can-flow.js';
import { findSizeConflict } from './checks.js';
import { Nodes } from './nodes.js';
import type { Patch, Point } from './patch.js';
import { Run } from './run.js';

export function tallyShapeOf({ system }: Patch, point: Point): TallyShape {
  const stocks = system.stocks.length;
  const degrees = mostDistinctDegrees(roughSizeOfSpace(point).ends);
  return {
    // One column of `series` after the other.
    series: rowCount(point) * (stocks + system.variables.length),
    // Each stock's final value, then each one's peak, then the time of each peak, and the time of the end.
    // The same three of the variables follow.
    outcome: 3 * (stocks + system.variables.length) + 1,
    k: { merge: 'once', atMost: degrees },
    count: { merge: 'once', atMost: degrees },
    // For one stock after the other, its individuals at the end in all nodes of each degree.
    byDegree: { atMost: stocks * degrees },
  };
}

export interface Setting {
  readonly patch: Patch;
  readonly space: Space;
  readonly workspace: Workspace;
  readonly replicas: number;
  /** Only for a block that is one long run. */
  readonly checkpoint?: Checkpoint;
}

export function simulateBlock(
  { patch, space, workspace, replicas, checkpoint }: Setting,
  { parameters: point, random, kept }: Block<Point>,
): Tally {
  const conflict = findSizeConflict(patch, point, space.nodes, space.nodes * space.meanDegree);
  if (conflict) throw new ModelMistake(conflict.cause);
  const nodes = workspace.get(
    point.diffusion,
    () => new Nodes(patch.formulas, space, point.diffusion === 'biased'),
  );
  const { k, count, rows } = workspace.get('degrees', () => degreesOf(space));
  const generator = new Xoshiro(random);
  const canFlow = flowTest(patch, point);
  const { equations } = patch;
  const stocks = patch.names.length;
  const times = recordTimes(point);
  const course = new Float64Array(times.length * equations.row.length);
  const variables = new VariableOutcomes(
    equations,
    [...equations.variables.keys()],
    point.duration,
  );
  const own = new Float64Array(nodes.outcome.length + variables.values.length);
  const [series, outcome] = [course.slice(), own.slice()];
  const byDegree = new Float64Array(stocks * k.length);
  const nextRow = new Float64Array(1);

  for (let replica = 0; replica < replicas; replica++) {
    const run = new Run(patch, point, nodes, generator);
    nextRow[0] = 0;
    variables.start();
    const state = [generator.state, run.clock, nodes.state, nextRow, course, variables.state];
    if (checkpoint?.saved)
      unpackLists(checkpoint.saved).forEach((bytes, i) =>
        new Uint8Array(state[i].buffer, state[i].byteOffset).set(new Uint8Array(bytes)),
      );
    const offer = (): void =>
      checkpoint?.offer(run.roundStart / point.duration, () => packLists(state));

    const followed = { totals: nodes.outcome, advance: (t: number): void => run.advance(t, offer) };
    for (; nextRow[0] < times.length; nextRow[0]++) {
      const row = nextRow[0];
      variables.advance(followed, times[row]);
      for (let i = 0; i < stocks; i++) equations.stocks[i] = nodes.outcome[i];
      equations.evaluate(times[row]);
      for (let i = 0; i < equations.row.length; i++)
        course[i * times.length + row] = equations.row[i];
    }
    variables.advance(followed, point.duration);
    if (canFlow(nodes)) nodes.outcome[3 * stocks] = point.duration;

    own.set(nodes.outcome);
    own.set(variables.values, nodes.outcome.length);
    for (let i = 0; i < series.length; i++) series[i] += course[i];
    for (let i = 0; i < outcome.length; i++) outcome[i] += own[i];
    for (let node = 0; node < nodes.count; node++) {
      const row = rows[space.neighbourCount(node)];
      for (let i = 0; i < stocks; i++) byDegree[i * k.length + row] += nodes.stock(node, i);
    }
    kept?.course(replica)?.set(course);
    kept?.outcomes(replica)?.set(own);
  }
  return { series, outcome, k: k.slice(), count: count.slice(), byDegree };
}

/** The degrees that occur, in rising order, with the number of nodes of each, and for each degree its row. */
function degreesOf(space: Space): { k: Float64Array; count: Float64Array; rows: Int32Array } {
  const rows = new Int32Array(space.largestDegree + 1);
  for (let node = 0; node < space.nodes; node++) rows[space.neighbourCount(node)]++;
  const k = Float64Array.from(rows.keys()).filter((degree) => rows[degree] > 0);
  const count = k.map((degree) => rows[degree]);
  k.forEach((degree, row) => (rows[degree] = row));
  return { k, count, rows };
}
