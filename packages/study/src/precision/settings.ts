// Reads and checks the key `precision` of a campaign file.
import {
  type Campaign,
  type Conflict,
  objectSchema,
  REPLICAS,
  type StudyKey,
  type StudySettings,
  studySpec,
  valueSchema,
} from '@episweep/campaign';
import {
  type Entry,
  type Field,
  formatCount,
  type Model,
  type NumberParameter,
  readNumber,
  readValue,
  refuse,
} from '@episweep/model';
import { fewestBlocks } from '../design/indices.js';
import { RequestFactory } from '../requests.js';
import {
  defaultMaxReplicas,
  readTolerance,
  type Tolerance,
  TOLERANCE_SCHEMA,
} from '../tolerance.js';

export interface PrecisionSpec {
  /** A column of `points`. */
  readonly of: string;
  readonly tolerance: Tolerance;
  /** It is not filled in, because without it a column that shows nothing is given up sooner. */
  readonly max_replicas?: number;
}

/** Each point goes through rounds of its own, and the coordinator remembers them all. */
const MOST_POINTS: number = 100_000;

const MAX_REPLICAS: NumberParameter = { ...REPLICAS, description: 'The most replicas of a point' };

export const PRECISION_KEY: StudyKey = {
  name: 'precision',
  keys: ['of', 'tolerance', 'max_replicas'],
  schema: {
    description: 'Gives each point replicas until one column meets a tolerance',
    ...objectSchema(
      {
        of: { description: 'A column of points', type: 'string' },
        tolerance: TOLERANCE_SCHEMA,
        max_replicas: valueSchema(MAX_REPLICAS),
      },
      ['of', 'tolerance'],
    ),
  },
  schemaFor: ({ isDeterministic }) => !isDeterministic && {},
  read: readPrecision,
};

export function precisionOf({ spec }: Campaign): PrecisionSpec {
  return studySpec(spec, PRECISION_KEY) as PrecisionSpec;
}

export function mostReplicasOf(campaign: Campaign): number {
  const { model, spec } = campaign;
  return precisionOf(campaign).max_replicas ?? Math.max(spec.replicas, defaultMaxReplicas(model));
}

function readPrecision(fields: Map<string, Field>, where: Field, model: Model): StudySettings {
  const { points } = model.tables;
  const choices = Object.keys(points).filter((name) => !points[name].exact);
  if (model.isDeterministic || choices.length === 0)
    refuse(where, `${model.name} has no column with noise, so replicas cannot add precision`);
  if (Object.hasOwn(points, 'converged') || Object.hasOwn(model.parameters, 'converged'))
    refuse(where, `precision adds the column converged, and ${model.name} uses that name itself`);
  const required = (key: string, example: string): Entry =>
    fields.get(key)?.value ?? refuse(where, `precision needs "${key}", as in "${key}: ${example}"`);

  const column = required('of', choices[0]);
  if (column.kind === 'scalar' && Object.hasOwn(points, column.text) && points[column.text].exact)
    refuse(column, `${column.text} has no standard error. Choose one of ${choices.join(', ')}.`);
  const budget = fields.get('max_replicas')?.value;
  const spec: PrecisionSpec = {
    of: String(readValue(column, 'of', { type: 'choice', description: '', choices })),
    tolerance: readTolerance(required('tolerance', '1%')),
    ...(budget && { max_replicas: readNumber(budget, 'max_replicas', MAX_REPLICAS) }),
  };
  return {
    spec,
    place: (budget ?? where).place,
    sets: {},
    // The model's default would be a minimum, and may be far more than the tolerance needs.
    defaultReplicas: 1,
    limit: { most: MOST_POINTS, noun: 'points with a precision' },
  };
}

/** Why `max_replicas` leaves no room for the campaign, if it does not. */
export function findBudgetConflict(campaign: Campaign): Conflict | undefined {
  const [most, factory] = [mostReplicasOf(campaign), new RequestFactory(campaign)];
  const conflict = (cause: string): Conflict => ({
    key: 'max_replicas',
    cause: `max_replicas is ${formatCount(most)}, which is less than ${cause}`,
  });
  if (most < campaign.spec.replicas)
    return conflict(`replicas, the ${formatCount(campaign.spec.replicas)} that every point gets`);
  const blocks = fewestBlocks(campaign);
  for (const point of campaign.points) {
    const { replicasPerBlock } = factory.forBlocks(point, 1);
    if (most < blocks * replicasPerBlock)
      return conflict(
        `${formatCount(blocks, 'block')} of ${formatCount(replicasPerBlock, 'replica')}`,
      );
  }
  return undefined;
}
