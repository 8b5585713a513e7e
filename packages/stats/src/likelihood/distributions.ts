// The special functions and quantiles that likelihoods need.

/** The normal distribution's quantile for 97.5%. */
export const Z_95: number = 1.959963984540054;

/** Student's quantiles for 97.5%, with 1 to 6 degrees of freedom. */
const STUDENT_95: readonly number[] = [
  12.7062047, 4.3026527, 3.1824463, 2.7764451, 2.5705818, 2.4469119,
];

/** From here on, four terms of Stirling's series are good to 10⁻¹³. */
const STIRLING_FROM: number = 15;

/** The counts of a distribution with a mean up to this are summed one by one, to find a quantile. */
const MOST_SUMMED_MEAN: number = 300;

/** Student's quantile for 97.5%: from a table, and then by Abramowitz and Stegun's series 26.7.5. */
export function student95(degrees: number): number {
  if (degrees <= STUDENT_95.length) return STUDENT_95[degrees - 1];
  const s = Z_95 * Z_95;
  const terms = [
    (s + 1) / 4,
    ((5 * s + 16) * s + 3) / 96,
    (((3 * s + 19) * s + 17) * s - 15) / 384,
    ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160,
  ];
  return Z_95 * (1 + terms.reduceRight((sum, term) => (sum + term) / degrees, 0));
}

/** How many standard deviations of a normal variable a χ² lies above its mean (Wilson and Hilferty, 1931). */
export function chiSquareAsNormal(chiSquare: number, degrees: number): number {
  const variance = 2 / (9 * degrees);
  return (Math.cbrt(chiSquare / degrees) - 1 + variance) / Math.sqrt(variance);
}

/** ln Γ(x) − (x − ½)·ln x + x − ½·ln 2π: what Stirling's formula leaves out. */
export function stirlingError(x: number): number {
  if (x >= STIRLING_FROM) {
    const s = 1 / (x * x);
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s / 1680))) / x;
  }
  let [shifted, product] = [x, 1];
  while (shifted < STIRLING_FROM) product *= shifted++;
  const logGamma = stirlingError(shifted) + (shifted - 0.5) * Math.log(shifted) - shifted;
  return logGamma - Math.log(product) - (x - 0.5) * Math.log(x) + x;
}

/**
 * The quantiles for 2.5% and 97.5% of a negative binomial count, which is Poisson's if `dispersion`
 * is infinite. For large means they are those of the gamma distribution with the same variance.
 */
export function countRange95(mean: number, dispersion: number): [number, number] {
  const excess = mean / dispersion;
  if (mean > MOST_SUMMED_MEAN) {
    const variance = (1 + excess) / (9 * mean);
    const [low, high] = [-Z_95, Z_95].map((z) => {
      const root = Math.max(0, 1 - variance + z * Math.sqrt(variance));
      return Math.round(mean * root * root * root);
    });
    return [low, high];
  }
  let chance = Math.exp(excess > 0 ? -dispersion * Math.log1p(excess) : -mean);
  let [low, count] = [0, 0];
  for (let sum = chance; sum < 0.975; sum += chance) {
    if (sum < 0.025) low++;
    chance *= (mean + count * excess) / (1 + excess) / ++count;
  }
  return [low, count];
}
