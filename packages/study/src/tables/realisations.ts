// Warnings and notes for results that depend on the realisation of a random substrate, such as a
// random graph.
import { type Campaign, cellOf, realisationParameter, sweptNames } from '@episweep/campaign';
import { canonical, type Model, type Values } from '@episweep/model';
import type { Round } from '../requests.js';

/**
 * Tells which results rest on one realisation of a lasting random substrate, such as one graph. All
 * replicas of a point run on it, so their errors leave out how much the next one would differ.
 */
export class Realisations {
  readonly noun: string;
  /** How to take more realisations, for the end of a warning. */
  readonly advice: string;
  private readonly parameter: string | undefined;
  /** How many realisations each combination of the other parameters has. */
  private readonly counts: Map<string, number> = new Map();

  constructor(
    { model, points }: Campaign,
    /** Whether the substrate is random although no parameter numbers its realisations. */
    private readonly isUnnumbered: boolean,
  ) {
    const parameter = (this.parameter = realisationParameter(model));
    this.noun = model.substrate?.noun ?? 'substrate';
    this.advice = parameter
      ? `sweep ${parameter}, as in "${parameter}: { from: 0, to: 7, step: 1 }"`
      : 'give the model an integer parameter with "realisation: true", add it to the substrate\'s key, and sweep it';
    if (!parameter || !sweptNames(points).includes(parameter)) return;
    for (const point of points) {
      const others = canonical(cellOf(point, parameter));
      this.counts.set(others, (this.counts.get(others) ?? 0) + 1);
    }
  }

  /** Whether another seed would give this point another substrate. */
  isRandom(point: Values): boolean {
    return this.parameter ? this.parameter in point : this.isUnnumbered;
  }

  /**
   * The warning for a point whose campaign has no second realisation to show how much the results
   * vary.
   */
  warningFor(point: Values): string | undefined {
    const { noun, advice, parameter = '' } = this;
    if (!this.isRandom(point)) return undefined;
    if ((this.counts.get(canonical(cellOf(point, parameter))) ?? 1) > 1) return undefined;
    return `the errors are those of one random ${noun}, and leave out how much another ${noun} would differ; to see that, ${advice}`;
  }
}

/** What a reader must know of errors where the campaign has several realisations. */
export function realisationNote({ model, points }: Campaign): string | undefined {
  const parameter = realisationParameter(model);
  if (!parameter || model.isDeterministic || !sweptNames(points).includes(parameter))
    return undefined;
  const noun = model.substrate?.noun ?? 'substrate';
  return `Each value of ${parameter} is one random ${noun}, and the errors in its rows leave out the choice of ${noun}. The scatter between the rows shows that, and the errors of a scaling fit or a collapse include it.`;
}

/** The first point with a lasting substrate, if the model has no parameter that numbers realisations. */
export function unnumberedSubstrate(model: Model, points: Round): Values | undefined {
  const { substrate } = model;
  if (!substrate?.build || realisationParameter(model)) return undefined;
  return points.find(({ parameters }) => substrate.key(parameters))?.parameters;
}
