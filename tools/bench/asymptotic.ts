// Benchmarks the search `asymptotic` of sir-spreading: its CPU time, and whether its errors hold.
// Set EPISWEEP_BASELINE to the episweep.js of another build to compare the times with that.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EPISWEEP, type Measurement, mean, measureNode, readTable, under } from './measure.js';

interface Search {
  readonly dilution: number;
  readonly mobility: number;
  readonly tolerance: number;
}

const COMPARED: readonly Search[] = [
  { dilution: 0.2, mobility: 0.4, tolerance: 0.0005 },
  { dilution: 0.1, mobility: 1, tolerance: 0.0005 },
  { dilution: 0.1, mobility: 0, tolerance: 0.0005 },
];

const SLOWEST_WITHOUT_MOBILITY: Search = { dilution: 0.35, mobility: 0, tolerance: 0.0002 };

/** A search's time depends on its luck, so ours is the mean of so many seeds. */
const TIMED_SEEDS: number = 3;

/**
 * Without mobility, `c` is where the distribution of final sizes is a power law, by a separate program.
 * With mobility there is no such value. There it is where runs of 3,000 steps have the θ of dynamical percolation.
 */
const KNOWN: readonly (Search & { readonly c: number })[] = [
  { dilution: 0.1, mobility: 0, tolerance: 0.0005, c: 0.1747 },
  { dilution: 0.3, mobility: 0, tolerance: 0.0005, c: 0.0678 },
  { dilution: 0.2, mobility: 0.4, tolerance: 0.0005, c: 0.18073 },
];
const EXPONENTS: Readonly<Record<string, number>> = { theta: 0.5845, delta: 0.0921, z: 1.769 };
const SEEDS: number = 40;

/** Honest intervals hold the truth less often than this in one set of 40 out of 100. */
const FEWEST_HELD: number = 35;

export async function asymptotic(dir: string): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  const baseline = process.env.EPISWEEP_BASELINE;
  for (const search of COMPARED) {
    const times: number[] = [];
    for (let seed = 1; seed <= TIMED_SEEDS; seed++)
      times.push((await runSearch(dir, search, seed)).cpuSeconds);
    rows.push({ name: `${describe(search)}: CPU`, value: `${mean(times).toFixed(1)} s` });
    if (!baseline) continue;
    const { cpuSeconds } = await runSearch(dir, search, 1, baseline);
    const ratio = cpuSeconds / mean(times);
    rows.push({
      name: `The other build's ${cpuSeconds.toFixed(0)} s, over ours`,
      value: ratio.toFixed(1),
      target: { text: 'at least 10 for the release of format 1', met: ratio >= 10 },
    });
  }
  const { cpuSeconds } = await runSearch(dir, SLOWEST_WITHOUT_MOBILITY, 1);
  return [...rows, under(`${describe(SLOWEST_WITHOUT_MOBILITY)}: CPU`, cpuSeconds, 's', 300)];
}

export async function asymptoticErrors(dir: string): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  for (const search of KNOWN) {
    const found: Record<string, number>[] = [];
    for (let seed = 1; seed <= SEEDS; seed += 2) {
      const pair = await Promise.all([seed, seed + 1].map((one) => runSearch(dir, search, one)));
      found.push(...pair.map(({ row }) => row));
    }
    for (const [name, truth] of Object.entries({ c: search.c, ...EXPONENTS })) {
      const sigmas = found.map((row) => (row[name] - truth) / row[`${name}_se`]);
      const held = sigmas.filter((sigma) => Math.abs(sigma) <= 2).length;
      const rms = Math.sqrt(mean(sigmas.map((sigma) => sigma * sigma)));
      rows.push({
        name: `${describe(search)}: two-sigma intervals that hold ${name}`,
        value: `${held} of ${SEEDS} (mean ${mean(sigmas).toFixed(2)} σ, rms ${rms.toFixed(2)} σ)`,
        target: { text: `at least ${FEWEST_HELD}`, met: held >= FEWEST_HELD },
      });
    }
  }
  return rows;
}

function describe({ dilution, mobility, tolerance }: Search): string {
  return `Dilution ${dilution}, mobility ${mobility}, to ${tolerance}`;
}

/** One search on one thread, as a whole command. It must converge. */
async function runSearch(
  dir: string,
  search: Search,
  seed: number,
  program: string = EPISWEEP,
): Promise<{ cpuSeconds: number; row: Record<string, number> }> {
  const { dilution, mobility, tolerance } = search;
  const name = [program === EPISWEEP ? 'ours' : 'other', dilution, mobility, seed].join('-');
  const campaign = {
    model: 'sir-spreading',
    seed,
    parameters: { dilution, mobility },
    search: { between: [0.01, 0.3], tolerance },
  };
  writeFileSync(join(dir, `${name}.json`), JSON.stringify(campaign));
  const args = ['run', `${name}.json`, '--out', name, '--threads', '1'];
  const { cpuSeconds } = await measureNode(dir, program, ...args);
  const [row] = await readTable(join(dir, name), 'critical');
  if (!row.converged) throw new Error(`${describe(search)} did not converge with seed ${seed}`);
  return { cpuSeconds, row };
}
