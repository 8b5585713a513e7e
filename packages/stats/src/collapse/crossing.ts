// Where the curves of two sizes cross.
import { dot } from '../least-squares.js';
import { derivative, evaluate, type Polynomial, powers } from '../polynomial.js';
import { fallingRoots } from '../roots.js';
import { LinearFit } from './linear-fit.js';
import { WeightedNoise, widenedError } from './noise.js';
import { type Curve, extent, inQuadrature, power, rootMeanSquare, valueAt } from './observation.js';

export interface Crossing {
  readonly x: number;
  readonly error: number;
  /** The value of y / size^exponent there. */
  readonly height: number;
}

/** Each curve must lie above the other by this many errors somewhere, or noise may have crossed them. */
const LEAST_GAP_IN_ERRORS: number = 2;

/** Each curve is read as a cubic. A quintic through two more observations shows the error of that. */
const DEGREE: number = 3;

/** More observations are taken, by this factor, for as long as that lowers the error. */
const GROWTH: number = 1.5;

/** Where y / size^exponent is the same for both sizes. Undefined unless they clearly change places. */
export function findCrossing(
  smaller: Curve,
  larger: Curve,
  exponent: number,
  exponentError: number,
): Crossing | undefined {
  const pair = [smaller, larger].map((curve) => scaledCurve(curve, exponent));
  const near = roughCrossing(pair);
  if (near === undefined) return undefined;
  let best: Root | undefined;
  const most = Math.max(smaller.length, larger.length);
  for (let count = DEGREE + 1; ; count = Math.ceil(GROWTH * count)) {
    const root = rootOf(pair, near, count, DEGREE);
    const check = rootOf(pair, near, count + 2, most > DEGREE + 1 ? DEGREE + 2 : DEGREE - 1);
    if (root && check) {
      const error = inQuadrature(Math.max(root.error, check.error), root.x - check.x);
      if (best && error > best.error) break;
      best = { ...root, error };
    }
    if (count + 2 >= most) break;
  }
  if (!best) return undefined;
  const { x, height, error, slope } = best;
  const byExponent = (height * Math.log(larger[0].size / smaller[0].size)) / slope;
  return { x, height, error: inQuadrature(error, byExponent * exponentError) };
}

function scaledCurve(curve: Curve, exponent: number): Curve {
  const scale = power(curve[0].size, -exponent);
  return curve.map(({ y, error, shared, ...rest }) => ({
    ...rest,
    y: scale * y,
    error: scale * error,
    shared: shared && { ...shared, shifts: shared.shifts.map((shift) => scale * shift) },
  }));
}

/**
 * The place that best parts the values of x where one curve is higher from those where the other is.
 * Saturated tails, which cross by chance, have no say.
 */
function roughCrossing([one, other]: readonly Curve[]): number | undefined {
  const usualError = rootMeanSquare([...one, ...other].map(({ error }) => error));
  const gaps = [...new Set([...one, ...other].map(({ x }) => x))]
    .sort((a, b) => a - b)
    .map((x) => {
      const error = inQuadrature(valueAt(one, x, 'error'), valueAt(other, x, 'error'));
      return { x, gap: (valueAt(other, x) - valueAt(one, x)) / Math.max(error, usualError) };
    })
    .filter(({ gap }) => Number.isFinite(gap));
  const total = gaps.reduce((sum, { gap }) => sum + gap, 0);
  let [before, best, cut] = [0, 0, 0];
  for (let i = 1; i < gaps.length; i++) {
    before += gaps[i - 1].gap;
    const changesSign = gaps[i - 1].gap > 0 !== gaps[i].gap > 0;
    const parting = (gaps[i].gap > 0 ? 1 : -1) * (total - 2 * before);
    if (changesSign && parting > best) [best, cut] = [parting, i];
  }
  if (cut === 0) return undefined;
  const [left, right] = [gaps[cut - 1], gaps[cut]];
  const sign = right.gap > 0 ? 1 : -1;
  const isClear =
    gaps.slice(0, cut).some(({ gap }) => -sign * gap > LEAST_GAP_IN_ERRORS) &&
    gaps.slice(cut).some(({ gap }) => sign * gap > LEAST_GAP_IN_ERRORS);
  return isClear ? left.x + ((right.x - left.x) * left.gap) / (left.gap - right.gap) : undefined;
}

interface Root extends Crossing {
  /** The slope of the gap between the curves. */
  readonly slope: number;
}

/** The crossing of two polynomials, each fitted to the `count` observations nearest to `near`. */
function rootOf(
  pair: readonly Curve[],
  near: number,
  count: number,
  degree: number,
): Root | undefined {
  const pieces = pair.map((curve) =>
    curve.toSorted((a, b) => Math.abs(a.x - near) - Math.abs(b.x - near)).slice(0, count),
  );
  const observations = pieces.flat();
  const ends = pieces.map((piece) => extent(piece.map(({ x }) => x - near)));
  const [from, to] = [Math.max(ends[0][0], ends[1][0]), Math.min(ends[0][1], ends[1][1])];
  const [, unit] = extent(ends.flat().map(Math.abs));
  const noise = new WeightedNoise(observations, 0);
  const degrees = pieces.map(({ length }) => Math.min(degree, length - 1));
  const fit = new LinearFit(
    pieces.flatMap(([{ size }], piece) =>
      powers(1, degrees[piece]).map((_, k) => ({
        column: noise.weigh(
          Float64Array.from(observations, (own) =>
            own.size === size ? powers((own.x - near) / unit, k)[k] : 0,
          ),
        ),
        spread: Infinity,
      })),
    ),
  );
  if (!fit.isSolvable || !(from < to)) return undefined;
  const coefficients = fit.solve(noise.weigh(Float64Array.from(observations, ({ y }) => y)));
  const [first, second] = [
    coefficients.slice(0, degrees[0] + 1),
    coefficients.slice(degrees[0] + 1),
  ];
  const gap: Polynomial = powers(1, degree).map((_, k) => (second[k] ?? 0) - (first[k] ?? 0));
  const v = [1, -1]
    .flatMap((sign) => fallingRoots((at) => sign * evaluate(gap, at), from / unit, to / unit))
    .sort((a, b) => Math.abs(a) - Math.abs(b))
    .at(0);
  if (v === undefined) return undefined;
  const slope = evaluate(derivative(gap, 1), v) / unit;
  const atRoot = [...powers(v, degrees[0]).map((term) => -term), ...powers(v, degrees[1])];
  return {
    x: near + unit * v,
    height: dot(first, powers(v, degrees[0])),
    error: widenedError(fit.varianceOf(atRoot, noise, 1)) / Math.abs(slope),
    slope,
  };
}
