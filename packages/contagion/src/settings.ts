// The parameters that every definition has, and the points that they make.
import { divides, roundDecimal } from '@episweep/language';
import type { NumberParameter, Parameter } from '@episweep/model';
import { DIFFUSION, DIFFUSION_RATE, SPACE_PARAMETERS, type SpaceParameters } from '@episweep/space';

/** The settings together with the values of the definition's own parameters. */
export type Point = SpaceParameters & {
  readonly solver: 'gillespie' | 'agents';
  /** Only with `agents`. */
  readonly dt: number;
  readonly dilution: number;
  readonly mobility: number;
  readonly d: number;
  readonly diffusion: string;
};

/** A point of a model that records a time course. */
export type CoursePoint = Point & { readonly duration: number; readonly record_every: number };

/** Values that are each valid alone, but not together. `key` is the one to blame. */
export interface Conflict {
  readonly key: string;
  readonly cause: string;
}

export const MAX_TIME: number = 1e12;

export const SETTINGS: Readonly<Record<string, Parameter>> = {
  ...SPACE_PARAMETERS,
  solver: {
    type: 'choice',
    description: 'Single events in continuous time, or all individuals at once in steps',
    default: 'gillespie',
    choices: ['gillespie', 'agents'],
  },
  dt: {
    type: 'real',
    description: 'Time step; a rate times dt is a probability',
    default: 1,
    min: 1e-12,
    max: MAX_TIME,
    when: { name: 'solver', is: ['agents'] },
  },
  dilution: {
    type: 'real',
    description: 'Probability that a node is empty; 1 itself is refused',
    default: 0,
    min: 0,
    max: 1,
  },
  mobility: {
    ...DIFFUSION_RATE,
    description: 'Rate at which an individual moves to an empty neighbour',
  },
  diffusion: DIFFUSION,
  d: {
    ...DIFFUSION_RATE,
    description: 'Rate at which an infected individual swaps with a neighbour',
  },
};

export const COURSE_SETTINGS: Readonly<Record<string, NumberParameter>> = {
  duration: {
    type: 'real',
    description: 'Time at which the run ends',
    default: 100,
    min: 1e-12,
    max: MAX_TIME,
  },
  record_every: {
    type: 'real',
    description:
      'Time between the rows of series; 1 if left out, or the fewest steps that last as long',
    optional: true,
    observes: true,
    min: 0,
    max: MAX_TIME,
  },
};

export const isInSteps = ({ solver }: Point): boolean => solver === 'agents';

/** Individuals move only if they are mobile and some nodes are empty. */
export const hasMobility = ({ mobility, dilution }: Point): boolean => mobility > 0 && dilution > 0;

/** Whether anyone ever changes node. */
export const hasMovement = (point: Point): boolean => hasMobility(point) || point.d > 0;

/** The time itself, or in steps the fewest of them that last as long. */
export function inWholeSteps(point: Point, time: number): number {
  const { dt } = point;
  return isInSteps(point) && !divides(dt, time) ? roundDecimal(Math.ceil(time / dt) * dt) : time;
}

export function completeCourse(point: CoursePoint): Partial<CoursePoint> {
  return { record_every: point.record_every ?? inWholeSteps(point, 1) };
}
