// `analysis.snapshots`: the lattice of one replica of each point, in the tables `fields` and
// `clusters`. A computation plays that replica again from its block's streams, so no block changes.
import type {
  BlockStreams,
  Column,
  Figure,
  Group,
  ModelMembers,
  Rows,
  Tally,
  Values,
} from '@episweep/model';
import { replicasPerBlock } from './block-size.js';
import { labelClusters, type Occupied } from './label-clusters.js';

/** The most rows that the table `fields` or `clusters` may have for one point. */
const MAX_ROWS: number = 1e7;

/** The column `state`. These numbers give a state the colour that it has in the report's other pictures. */
const [SUSCEPTIBLE, REMOVED, INFECTED] = [1, 2, 3];

type Snapshots = { readonly at?: readonly number[]; readonly replica: number };
type Point = Values & { readonly size: number };

export interface ReplayRequest {
  /** Counted from 0 in its block. */
  readonly replica: number;
  /** The last generation that is wanted. */
  readonly until: number;
}

export interface Replayed extends Occupied {
  /** The generation in which each site is infected, or Infinity. */
  readonly infectedAt?: Float64Array;
  /** The same for its recovery or vaccination. */
  readonly removedAt?: Float64Array;
}

/** What a model must tell, to have snapshots. */
interface Replayable<P> {
  readonly hasGenerations: boolean;
  secondsOfReplica(parameters: P): number;
  replay(parameters: P, streams: BlockStreams, request: ReplayRequest): Replayed;
}

const AT: Group['keys'][string] = {
  type: 'integer',
  description: 'The generations for the table fields: a list or a range',
  min: 0,
  max: 100_000,
  optional: true,
  isList: true,
};

const REPLICA: Group['keys'][string] = {
  type: 'integer',
  description: 'Which replica, as the table outcomes numbers them',
  default: 0,
  min: 0,
  max: 1e9,
  optional: true,
};

const integer = (description: string): Column => ({ description, exact: 'integer' });
const PLACE = { x: integer('Column, from 0'), y: integer('Row, from 0') };
const LATTICE = { kind: 'map', x: 'x', y: 'y' } as const;

/** `removed` is what the model calls the sites that can no longer change. */
export function fieldsColumns(removed: string): Record<string, Column> {
  const state = `${SUSCEPTIBLE} for susceptible, ${REMOVED} for ${removed} and ${INFECTED} for infected`;
  return { t: integer('Time, in generations'), ...PLACE, state: integer(state) };
}

export function clustersColumns(member: string): Record<string, Column> {
  const cluster = `For a site that is ${member}, 3 if its cluster spans, 2 if that touches row 0, and else 1. Other sites have 0`;
  return { ...PLACE, cluster: integer(cluster) };
}

export function fieldsFigure(removed: string): Figure {
  const labels = ['', 'susceptible', removed, 'infected'];
  return { ...LATTICE, title: 'Snapshots', table: 'fields', frame: 't', value: ['state'], labels };
}

export function clustersFigure(outside: string, member: string): Figure {
  const labels = [outside, member, 'joined to row 0', 'spanning'];
  return { ...LATTICE, title: 'Clusters', table: 'clusters', value: ['cluster'], labels };
}

export function snapshotMembers<P extends Point>(
  model: Replayable<P>,
): Pick<ModelMembers<P, { snapshots: Values }>, 'computations' | 'check' | 'analyse'> & {
  analysis: { snapshots: Group };
} {
  const asked = (analysis: { snapshots?: unknown }): Snapshots | undefined =>
    analysis.snapshots as Snapshots | undefined;
  /** Takes the values of the computation apart. */
  const read = (values: P): { point: P; block: number; request: ReplayRequest } => {
    const { replica, until, ...point } = values as P & ReplayRequest;
    const perBlock = replicasPerBlock(values);
    const request = { replica: replica % perBlock, until };
    return { point: point as unknown as P, block: Math.floor(replica / perBlock), request };
  };
  return {
    analysis: {
      snapshots: {
        type: 'group',
        description: 'Shows the lattice of one replica of each point',
        keys: { ...(model.hasGenerations && { at: AT }), replica: REPLICA },
      },
    },
    check({ size }, analysis) {
      const snapshots = asked(analysis);
      const frames = snapshots?.at?.length ?? 1;
      if (!snapshots || frames * size * size <= MAX_ROWS) return undefined;
      return {
        key: 'snapshots',
        cause: `snapshots would give ${frames * size * size} rows a point, and the limit is ${MAX_ROWS}. Lower size${frames > 1 ? ', or list fewer generations' : ''}.`,
      };
    },
    computations: {
      snapshots: {
        key(point, analysis) {
          const snapshots = asked(analysis);
          return (
            snapshots && { ...point, replica: snapshots.replica, until: snapshots.at?.at(-1) ?? 0 }
          );
        },
        shape({ size }) {
          const lattice = { merge: 'once', atMost: size * size } as const;
          return { clusters: lattice, infectedAt: lattice, removedAt: lattice };
        },
        cost(values) {
          const { point, request } = read(values);
          const sites = point.size * point.size;
          const earlier = request.replica * model.secondsOfReplica(point);
          const own = model.secondsOfReplica({ ...point, generations: request.until });
          return {
            seconds: earlier + own + 1e-7 * sites,
            bytes: 100 * sites,
          };
        },
        compute(values, { streamsOf }) {
          const { point, block, request } = read(values);
          const replayed = model.replay(point, streamsOf(point, block), request);
          const none = new Float64Array(0);
          const { infectedAt = none, removedAt = none } = replayed;
          return { clusters: labelClusters(replayed, point.size), infectedAt, removedAt };
        },
      },
    },
    analyse: (_, { size }, analysis, once) => tablesOf(once as Tally, size, asked(analysis)),
  };
}

function tablesOf(once: Tally, size: number, snapshots?: Snapshots): Record<string, Rows> {
  // The computation may not be finished yet.
  if (!snapshots || once.clusters.length === 0) return {};
  const clusters = { ...placesOf(size, 1), cluster: once.clusters };
  const { at } = snapshots;
  if (!at) return { clusters };
  const sites = size * size;
  const t = new Int32Array(at.length * sites).map((_, row) => at[Math.floor(row / sites)]);
  const state = t.map((generation, row) => {
    if (once.removedAt[row % sites] <= generation) return REMOVED;
    return once.infectedAt[row % sites] <= generation ? INFECTED : SUSCEPTIBLE;
  });
  return { fields: { t, ...placesOf(size, at.length), state }, clusters };
}

function placesOf(size: number, frames: number): Rows {
  const rows = new Int32Array(frames * size * size);
  return {
    x: rows.map((_, row) => row % size),
    y: rows.map((_, row) => Math.floor(row / size) % size),
  };
}
