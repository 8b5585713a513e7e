import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  compileBaseline,
  type Measurement,
  measureEpisweep,
  under,
  type Usage,
} from './measure.js';

const THREADS: number = 2;

/** Two minutes' work for two cores, in whole calls. */
const BUSY_REPLICAS: number = 960 * 256;

const ROWS: number = 1_000_000;

/** Measures what it costs to run a user's program: to start its calls, and to read what it prints. */
export async function programs(dir: string): Promise<Measurement[]> {
  compileBaseline('busy-replicas', dir);
  const run = (
    name: string,
    keys: object,
    milliseconds: number,
    replicas: number,
  ): Promise<Usage> => {
    const description = {
      command: ['./busy-replicas', '{seed}', '{replicas}', String(milliseconds)],
      columns: { whole: 'A whole number', short: 'Six decimals', long: 'Seventeen digits' },
      ...keys,
    };
    writeFileSync(join(dir, `${name}.json`), JSON.stringify(description, null, 1));
    writeFileSync(join(dir, 'c.yaml'), `model: ./${name}.json\nreplicas: ${replicas}`);
    return measureEpisweep(dir, 'run', 'c.yaml', '--out', name, '--threads', String(THREADS));
  };

  const busy = await run('busy', {}, 1, BUSY_REPLICAS);
  // Neither the calls that are repeated as checks nor the program's own start count as its work.
  const percent = (100 * BUSY_REPLICAS) / 1000 / THREADS / busy.wallSeconds;
  const fewRows = await run('few', { replicas_per_call: 100 }, 0, 10_000);
  const rows = await run('rows', { replicas_per_call: ROWS / 100 }, 0, ROWS);
  return [
    {
      name: 'Two cores busy with replicas of 1 ms, over a whole run of two minutes',
      value: `${percent.toFixed(1)}%`,
      target: { text: 'at least 95', met: percent >= 95 },
    },
    under(
      'CPU of episweep for 10⁶ rows of three numbers, beyond that for 10⁴',
      rows.cpuSeconds - fewRows.cpuSeconds,
      's',
      2,
    ),
    { name: 'That whole run, with the printing', value: `${rows.wallSeconds.toFixed(1)} s` },
  ];
}
