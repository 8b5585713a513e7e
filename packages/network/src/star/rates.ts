// The modified star of Silva (2016). A centre has n leaves. Each leaf has further links, and an infected
// individual that moves along one of those is lost. Nothing comes back by them. Healing has rate 1.
import type { NumberParameter } from '@episweep/model';
import { MAX_NODES } from '@episweep/space';
import type { Rules } from '../sis/parameters.js';

export const LEAF_DEGREE: NumberParameter = {
  type: 'real',
  description: 'Degree of a leaf; all but one of its links lead away',
  min: 1,
  max: MAX_NODES,
};

/** The leaves are all alike, so a state is the number of infected ones, and whether the centre is infected. */
export interface StarRates {
  readonly leaves: number;
  /** The rates at which an infected centre infects one given leaf, and swaps with it. */
  readonly infectsLeaf: number;
  readonly swapsWithLeaf: number;
  /** The same for an infected leaf and the centre. */
  readonly infectsCentre: number;
  readonly swapsWithCentre: number;
  /** The rate at which an infected leaf heals or moves away. */
  readonly leafLoss: number;
}

/** For biased diffusion, the nodes beyond a leaf have the same degree as the leaf. */
export function starRates(leaves: number, leafDegree: number, rules: Rules): StarRates {
  const { process, diffusion, d, lambda } = rules;
  const oddsOfLeaving = (leafDegree - 1) * (diffusion === 'biased' ? leafDegree / leaves : 1);
  return {
    leaves,
    infectsLeaf: process === 'contact' ? lambda / leaves : lambda,
    swapsWithLeaf: d / leaves,
    infectsCentre: process === 'contact' ? lambda / leafDegree : lambda,
    swapsWithCentre: d / (1 + oddsOfLeaving),
    leafLoss: 1 + (d * oddsOfLeaving) / (1 + oddsOfLeaving),
  };
}

/** The threshold by quenched mean-field theory, which for simple diffusion is Silva's (5.18). */
export function starThreshold(
  leaves: number,
  leafDegree: number,
  rules: Omit<Rules, 'lambda'>,
): number {
  const { d } = rules;
  const perLambda = starRates(leaves, leafDegree, { ...rules, lambda: 1 });
  const [a, b, back] = [
    leaves * perLambda.infectsLeaf,
    perLambda.infectsCentre,
    perLambda.swapsWithCentre,
  ];
  // The positive root of (aλ + d)(bλ + back) = (1 + d)², in the form that loses no digits.
  const surplus = 1 + d + d * perLambda.leafLoss;
  const slope = a * back + b * d;
  return (2 * surplus) / (slope + Math.sqrt(slope * slope + 4 * a * b * surplus));
}
