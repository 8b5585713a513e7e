// Whether the intervals of a precision study hold exact values, and what they cost. Each case is run
// as many points that differ only in a parameter without effect, so each has its own random stream.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, type Measurement, measureEpisweep, readTable } from './measure.js';

const COPIES: number = 400;

/** Three standard errors below the 94% to 95% that an error from 32 to 128 groups should give. */
const LEAST_COVERAGE: number = 0.91;
const MOST_COST: number = 1.5;

const DRAWS: string = `
  export default {
    name: 'draws',
    parameters: { copy: { type: 'integer' }, p: { type: 'real', default: 0 } },
    tables: { points: { x: 'An event of probability p, or for p = 0 a log-normal number' } },
    replica({ p }, random, tally) {
      tally.x[0] = p > 0
        ? Number(random() < p)
        : Math.exp(Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));
    },
  };
`;

interface Case {
  readonly name: string;
  readonly campaign: object;
  readonly of: string;
  readonly tolerance: number | string;
  readonly mean: number;
  readonly variance: number;
}

function draws(p: number, tolerance: Case['tolerance']): Case {
  return {
    name: p > 0 ? `An event of probability ${p}` : 'A log-normal number',
    campaign: { model: './draws.js', parameters: { p, copy: { from: 1, to: COPIES, step: 1 } } },
    of: 'x',
    tolerance,
    mean: p || Math.sqrt(Math.E),
    variance: p > 0 ? p * (1 - p) : Math.E * (Math.E - 1),
  };
}

/** An SIR outbreak among 50, whose exact sizes follow from the chain of its events. */
function outbreak(beta: number, tolerance: Case['tolerance']): Case {
  const people = 50;
  let [first, second] = [0, 0];
  // chances[i] is the chance of ever having i infected, while so many are still susceptible.
  let chances = [0, 1];
  for (let susceptible = people - 1; susceptible >= 0; susceptible--) {
    const infection = 1 - 1 / (1 + (beta * susceptible) / people);
    for (let i = chances.length - 1; i > 0; i--) chances[i - 1] += chances[i] * (1 - infection);
    const size = people - susceptible;
    [first, second] = [first + chances[0] * size, second + chances[0] * size * size];
    chances = [0, 0, ...chances.slice(1).map((chance) => chance * infection)];
  }
  // Every outbreak is over long before the shortest duration.
  const duration = { from: 1001, to: 1000 + COPIES, step: 1 };
  const parameters = { solver: 'gillespie', beta, gamma: 1, N0: people, record_every: 0, duration };
  return {
    name: `The size of an SIR outbreak at R0 = ${beta}`,
    campaign: { model: 'compartments', definition: 'sir', parameters },
    of: 'final_R',
    tolerance,
    mean: first,
    variance: second - first * first,
  };
}

export async function precision(dir: string): Promise<Measurement[]> {
  writeFileSync(join(dir, 'draws.js'), DRAWS);
  const cases = [
    draws(0.5, 0.01),
    draws(0.1, '5%'),
    draws(0.01, '10%'),
    draws(0.01, 0.001),
    draws(0.001, '20%'),
    draws(0.001, 0.0002),
    draws(0, '2%'),
    outbreak(0.8, '3%'),
    outbreak(2, '3%'),
  ];
  const measurements: Measurement[] = [];
  for (const [index, { name, campaign, of, tolerance, ...exact }] of cases.entries()) {
    writeFileSync(
      join(dir, 'study.json'),
      JSON.stringify({ ...campaign, precision: { of, tolerance } }),
    );
    await measureEpisweep(dir, 'run', 'study.json', '--out', `out${index}`, '--threads', '1');
    const rows = await readTable(join(dir, `out${index}`), 'points');
    const goal =
      typeof tolerance === 'number' ? tolerance : (exact.mean * parseFloat(tolerance)) / 100;
    const coverage = mean(
      rows.map((row) => Number(Math.abs(row[of] - exact.mean) <= 2 * row[`${of}_se`])),
    );
    const bias =
      (mean(rows.map((row) => row[of])) - exact.mean) / mean(rows.map((row) => row[`${of}_se`]));
    const cost = (mean(rows.map(({ replicas }) => replicas)) * goal * goal) / exact.variance;
    measurements.push({
      name: `${name}, to ${tolerance}`,
      value: `${(100 * coverage).toFixed(1)}% hold, bias ${bias.toFixed(2)} errors, ${cost.toFixed(2)} times the replicas`,
      target: {
        text: `${100 * LEAST_COVERAGE}% or more, at most ${MOST_COST} times`,
        met: coverage >= LEAST_COVERAGE && cost <= MOST_COST && rows.every((row) => row.converged),
      },
    });
  }
  return measurements;
}
