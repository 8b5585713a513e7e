import { readFileSync } from 'node:fs';
import { type Campaign, cellOf, realisationParameter, sweptNames } from '../campaign/campaign.js';
import { canonical } from '../identity.js';
import type { Values } from '../model.js';
import type { Round } from './round.js';

/**
 * Tells which results rest on one realisation of a lasting random substrate, such as one graph. All
 * replicas of a point run on it, so their errors leave out how much the next one would differ.
 */
export class Realisations {
  readonly noun: string;
  /** How to take more realisations, for the end of a warning. */
  readonly advice: string;
  private readonly parameter: string | undefined;
  /** Whether the substrate is random although no parameter numbers its realisations. */
  private readonly isUnnumbered: boolean;
  /** How many realisations each combination of the other parameters has. */
  private readonly counts: Map<string, number> = new Map();

  constructor(campaign: Campaign, round: Round) {
    const { model, points } = campaign;
    const parameter = (this.parameter = realisationParameter(model));
    this.noun = model.substrate?.noun ?? 'substrate';
    this.advice = parameter
      ? `sweep ${parameter}, as in "${parameter}: { from: 0, to: 7, step: 1 }"`
      : 'give the model an integer parameter with "realisation: true", add it to the substrate\'s key, and sweep it';
    this.isUnnumbered = !parameter && buildsAtRandom(campaign, round);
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

  /** The warning for one of the campaign's points, if no other shows how much its results may vary. */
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
  if (!parameter || !model.defaultReplicas || !sweptNames(points).includes(parameter))
    return undefined;
  const noun = model.substrate?.noun ?? 'substrate';
  return `Each value of ${parameter} is one random ${noun}, and the errors in its rows leave out the choice of ${noun}. The scatter between the rows shows that, and the errors of a scaling fit include it.`;
}

/** Starts to build the first substrate, and stops as soon as that asks for a random number. */
function buildsAtRandom({ model, inputs }: Campaign, round: Round): boolean {
  const { substrate } = model;
  const first = substrate?.build && round.find(({ parameters }) => substrate.key(parameters));
  if (!first) return false;
  let hasDrawn = false;
  const draw = (): never => {
    hasDrawn = true;
    throw new Error('the substrate is random');
  };
  try {
    substrate.build?.(first.parameters, Object.assign(draw, { int32: draw }), (hash) =>
      readFileSync(inputs.find(({ sha256 }) => sha256 === hash)?.path ?? ''),
    );
  } catch {
    // A worker reports any other failure, with the point that it belongs to.
  }
  return hasDrawn;
}
