// The epidemic threshold of sis-network: the rate of infection λ at which the susceptibility peaks.
// The predictions of mean-field theory are given beside it.
import {
  type Estimates,
  type Feature,
  type Method,
  narrowWindow,
  peak,
  probesAt,
  SearchAxis,
  type SearchRoutine,
  type SearchTask,
  type Theory,
  type Transition,
} from '@episweep/model';
import { networkIn } from '@episweep/space';
import { hmf, MEAN_FIELDS, qmf, theoryCost } from '../theory/thresholds.js';
import type { SisParameters } from './parameters.js';

/** A peak must stand this many standard errors above a dip on each side. */
const PROMINENCE: number = 2;

/**
 * A lower peak is no transition. Nodes that are infected independently give a susceptibility of 1,
 * and small outbreaks a little more.
 */
const LEAST_CRITICAL_SUSCEPTIBILITY: number = 3;

/**
 * The search walks up from a small λ by this factor. Runs are costly above the threshold, and it
 * never overshoots by more.
 */
const WALK_RATIO: number = 1.25;

/** The walk starts no lower than this share of the interval's upper end. */
const WALK_START: number = 1e-4;

/**
 * The scan for peaks has a spacing that gives at least this many values from 0 to the λ at which
 * the lifespan diverges. That tells neighbouring peaks apart.
 */
const VALUES_BELOW_DIVERGENCE: number = 12;

const HIGHEST_PEAK: Feature = peak('susceptibility');

/**
 * Of several peaks, the one where the lifespan diverges. The others come from single hubs that stay
 * active on their own.
 */
const EPIDEMIC_PEAK: Feature = {
  ...HIGHEST_PEAK,
  onGrid(points, values) {
    const divergence = points.findIndex(hasDiverged);
    const end = divergence < 0 ? points.length : divergence;
    const peaks = points
      .map((_, i) => i)
      .filter((i) => isProminent(points, i, -1) && isProminent(points, i, 1));
    // Take the peak nearest to the divergence. Measuring from three quarters of a step before it
    // breaks ties in favour of the earlier peak.
    const [best] = peaks.sort((a, b) => Math.abs(a - end + 0.75) - Math.abs(b - end + 0.75));
    return HIGHEST_PEAK.onGrid(
      best === undefined ? points : points.map((point, i) => (i === best ? point : {})),
      values,
    );
  },
};

const susceptibilityPeak: Method = {
  name: 'susceptibility-peak',
  headline: ['hmf', 'qmf', 'susceptibility', 'transition'],
  onGrid: (points, values) => EPIDEMIC_PEAK.onGrid(points, values),
  *search(task) {
    const end = yield* findDivergence(task);
    const axis = SearchAxis.within(
      task.low,
      task.high,
      Math.min(end / VALUES_BELOW_DIVERGENCE, (task.high - task.low) / 8),
    );
    // Scan from half of the λ at which the lifespan diverges up to that λ.
    const values = axis.around(0.75 * end, 1 + Math.ceil((0.5 * end) / axis.spacing));
    const points = (yield { probes: probesAt(task, values, 1) }).map(({ estimates }) => estimates);
    const start = EPIDEMIC_PEAK.onGrid(points, values)?.position ?? 0;
    return yield* narrowWindow(task, EPIDEMIC_PEAK, axis, values[start]);
  },
};

const meanFieldThresholds: Theory = {
  columns: MEAN_FIELDS,
  cost: (cell) => theoryCost(cell as SisParameters),
  compute(cell, context) {
    const { process, diffusion, d } = cell as SisParameters;
    // In the contact process each node passes on λ in all, however it moves, so both theories give 1.
    const threshold = (theory: typeof hmf): Float64Array =>
      Float64Array.of(
        process === 'contact' ? 1 : theory(networkIn(context), d, diffusion === 'biased'),
      );
    return { hmf: threshold(hmf), qmf: threshold(qmf) };
  },
};

export const THRESHOLD: Transition = {
  control: 'lambda',
  methods: [susceptibilityPeak],
  theory: meanFieldThresholds,
  flag: {
    name: 'transition',
    description:
      'The susceptibility has a peak inside the range, and it is high enough to be critical',
    test: ({ susceptibility, at_edge: atEdge }) =>
      susceptibility >= LEAST_CRITICAL_SUSCEPTIBILITY && !atEdge,
  },
};

/** The first λ of a walk upwards at which the lifespan diverges, or else the interval's end. */
function* findDivergence(task: SearchTask): SearchRoutine<number> {
  let lambda = Math.max(task.low, Number((WALK_START * task.high).toPrecision(2)));
  for (; lambda < task.high; lambda = Number((WALK_RATIO * lambda).toPrecision(2))) {
    const [{ estimates }] = yield { probes: probesAt(task, [lambda], 1) };
    if (hasDiverged(estimates)) return lambda;
  }
  return task.high;
}

function hasDiverged({ lifespan }: Estimates): boolean {
  return !Number.isFinite(lifespan);
}

/**
 * Whether the susceptibility has a clear dip before it has a higher value, going from `index` in
 * the direction `way` (1 or −1).
 */
function isProminent(points: readonly Estimates[], index: number, way: number): boolean {
  const top = points[index];
  for (let i = index + way; points[i]?.susceptibility <= top.susceptibility; i += way) {
    const noise = top.susceptibility_se + points[i].susceptibility_se || 0;
    if (top.susceptibility - points[i].susceptibility > (PROMINENCE * noise) / Math.SQRT2)
      return true;
  }
  return false;
}
