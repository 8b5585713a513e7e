// Turns points into the observations of a collapse, each with the noise that it shares with others.
// A substrate is what several points share, such as a graph or the random order of a lattice's sites.
import { curvesOf, dot, groupBy, type Observation, rangeOf } from '@episweep/stats';

/** One point's estimate of the column that is collapsed. */
export interface PointValue extends Omit<Observation, 'freedom' | 'shared'> {
  /** How far each group of blocks moves y. */
  readonly shifts: readonly number[];
  /** Names the substrate, whatever its realisation. Undefined if the point has none. */
  readonly substrate: string | undefined;
  /** Which realisation of it, such as which random graph. */
  readonly realisation: number;
}

/** An error below this share of the column's range comes from rounding. */
const ROUNDING: number = 1e-12;

/** Values without noise are asked to follow the law within this share of their curve's range. */
const EXACT_TOLERANCE: number = 0.001;

/** A measured correlation is real if it is this many of its own errors. */
const SIGNIFICANT: number = 3;

/**
 * One observation for each size and value of the control parameter. A substrate that `isLasting`
 * serves all blocks, as a graph does, so it need not correlate their noise.
 */
export function observationsOf(values: readonly PointValue[], isLasting: boolean): Observation[] {
  const places = groupBy(values, ({ size, x }) => `${size} ${x}`);
  const realisations = [...new Set(values.map(({ realisation }) => realisation))];
  const observations = Array.from(places.values(), (members) =>
    members.length > 1 ? meanOverRealisations(members, realisations) : ofOnePoint(members[0]),
  );
  if (!isLasting || realisations.length > 1) return observations;
  return [...groupBy(observations, ({ shared }) => shared?.name).values()].flatMap((set) =>
    areCorrelated(set) ? set : set.map((observation) => ({ ...observation, shared: undefined })),
  );
}

/** Gives errors to observations that have no noise at all. Undefined if they have some. */
export function withToleranceIfExact(all: readonly Observation[]): Observation[] | undefined {
  const curves = curvesOf(all).map((curve) => ({ curve, range: rangeOf(curve.map(({ y }) => y)) }));
  if (curves.some(({ curve, range }) => curve.some(({ error }) => error > ROUNDING * range)))
    return undefined;
  return curves.flatMap(({ curve, range }) =>
    curve.map(({ size, x, y }) => ({
      size,
      x,
      y,
      error: EXACT_TOLERANCE * range,
      freedom: Infinity,
    })),
  );
}

function ofOnePoint({
  size,
  x,
  y,
  error,
  shifts,
  substrate,
  realisation,
}: PointValue): Observation {
  const scale = error / Math.sqrt(dot(shifts, shifts));
  const isShared = substrate !== undefined && Number.isFinite(scale);
  return {
    size,
    x,
    y,
    error,
    freedom: shifts.length - 1,
    shared: isShared
      ? { name: `${substrate} ${realisation}`, shifts: shifts.map((shift) => scale * shift) }
      : undefined,
  };
}

/** The scatter between realisations holds their own noise too, so each is one source of noise. */
function meanOverRealisations(
  members: readonly PointValue[],
  realisations: readonly number[],
): Observation {
  const [{ size, x, substrate }] = members;
  const count = members.length;
  const y = members.reduce((sum, member) => sum + member.y, 0) / count;
  const departures = new Map(members.map((member) => [member.realisation, member.y - y]));
  const shifts = realisations.map(
    (realisation) => (departures.get(realisation) ?? 0) / Math.sqrt(count * (count - 1)),
  );
  const shared = substrate === undefined ? undefined : { name: substrate, shifts };
  return { size, x, y, error: Math.sqrt(dot(shifts, shifts)), freedom: count - 1, shared };
}

/** Whether neighbouring observations on one substrate err together. */
function areCorrelated(set: readonly Observation[]): boolean {
  let [sum, variance] = [0, 0];
  set.slice(1).forEach(({ shared, error, freedom }, i) => {
    const before = set[i].shared?.shifts ?? [];
    const product = shared?.shifts.reduce((own, shift, k) => own + shift * (before[k] ?? 0), 0);
    const correlation = (product ?? NaN) / (error * set[i].error);
    if (Number.isFinite(correlation)) [sum, variance] = [sum + correlation, variance + 1 / freedom];
  });
  return sum > SIGNIFICANT * Math.sqrt(variance);
}
