/** Terms this far below the largest cannot change a sum of doubles. */
const NEGLIGIBLE: number = 1e-20;

/** The smallest k with P(Binomial(trials, probability) ≤ k) > u. */
export function binomialQuantile(trials: number, probability: number, u: number): number {
  if (probability === 1) return trials;
  const odds = probability / (1 - probability);
  const ratioAbove = (k: number): number => ((trials - k) / (k + 1)) * odds;

  // Weights are relative to the mode's, so they neither overflow nor underflow.
  const mode = Math.min(trials, Math.floor((trials + 1) * probability));
  let lowest = mode;
  let weight = 1;
  while (lowest > 0 && weight > NEGLIGIBLE) weight /= ratioAbove(--lowest);

  const cumulative: number[] = [];
  let total = 0;
  for (let k = lowest; k <= mode || weight > NEGLIGIBLE; weight *= ratioAbove(k++)) {
    cumulative.push((total += weight));
  }
  const index = cumulative.findIndex((sum) => sum > u * total);
  return lowest + (index < 0 ? cumulative.length - 1 : index);
}
