// What it costs to keep single replicas: the default's CPU time, and the memory for 10⁷ outcomes.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  measureEpisweep,
  type Measurement,
  median,
  readTable,
  under,
  type Usage,
} from './measure.js';

const NONE = { outcomes: 0, courses: 0 };
const TURNS: number = 5;

interface Case {
  readonly name: string;
  /** The campaign of another benchmark. */
  readonly campaign: { model: string; replicas: number; parameters: object };
  /** Changes that make its replicas end at once, and leave what the default keeps as large as it is. */
  readonly quick: object;
}

const CASES: readonly Case[] = [
  {
    name: 'spreading',
    campaign: {
      model: 'sir-spreading',
      replicas: 16_384,
      parameters: {
        size: 240,
        dilution: 0.2,
        mobility: 0.4,
        c: { from: 0.168, to: 0.189, step: 0.0035 },
      },
    },
    quick: { size: 32, c: { from: 0.6, to: 0.9, count: 7 } },
  },
  {
    name: 'percolation',
    campaign: { model: 'sir-percolation', replicas: 200_000, parameters: { gamma: 0.1765 } },
    quick: { size: 8 },
  },
];

/** The default keeps no more replicas of a point than this. */
const QUICK_REPLICAS: number = 10_240;

/** SIR on seven nodes, and the shares of its final sizes from the master equation. */
const LINKS: string = '0 1\n0 2\n0 3\n1 2\n3 4\n4 5\n4 6\n5 6\n';
const SHARES: readonly number[] = [
  0.358759, 0.153715, 0.21655, 0.142036, 0.055311, 0.030429, 0.0432,
];

export async function distributions(dir: string): Promise<Measurement[]> {
  const run = (campaign: object): Promise<Usage> => {
    rmSync(join(dir, 'out'), { recursive: true, force: true });
    writeFileSync(join(dir, 'c.json'), JSON.stringify(campaign, null, 1));
    return measureEpisweep(dir, 'run', 'c.json', '--out', 'out', '--threads', '1');
  };
  const measurements: Measurement[] = [];
  // Two whole runs differ by more than 3% through noise alone. So the default's time is taken from
  // quick runs with it and without, in turns.
  for (const { name, campaign, quick } of CASES) {
    const parameters = { ...campaign.parameters, ...quick };
    const short = { ...campaign, replicas: QUICK_REPLICAS, parameters };
    const extras: number[] = [];
    for (let turn = 0; turn < TURNS; turn++)
      extras.push((await run(short)).cpuSeconds - (await run({ ...short, keep: NONE })).cpuSeconds);
    const whole = await run({ ...campaign, keep: NONE });
    const extra = median(extras);
    measurements.push(
      {
        name: `The default's CPU time in ${name}`,
        value: `${extra.toFixed(2)} s of ${whole.cpuSeconds.toFixed(0)} s`,
      },
      under('As a share', (100 * extra) / whole.cpuSeconds, '%', 3),
    );
  }

  writeFileSync(join(dir, 'links.txt'), LINKS);
  const { peakMb, cpuSeconds } = await run({
    model: 'contagion',
    definition: {
      stocks: { S: 0, I: 1, R: 0 },
      flows: [
        { from: 'S', to: 'I', rate: '0.8 * S * I', infection: true },
        { from: 'I', to: 'R', rate: 'I' },
      ],
    },
    replicas: 1e7,
    parameters: { network: 'file', path: 'links.txt', record_every: 0 },
    keep: { outcomes: 'all' },
  });
  const bins = (await readTable(join(dir, 'out'), 'distribution')).filter(
    ({ of }) => String(of) === 'final_R',
  );
  const gaps = SHARES.map((share, i) => Math.abs(bins[i].share - share) / bins[i].share_se);
  return [
    ...measurements,
    under('Peak memory for 10⁷ replicas with 10 outcomes each', peakMb, 'MB', 1000),
    { name: 'Their CPU time', value: `${cpuSeconds.toFixed(0)} s` },
    under('Their final sizes, from the exact shares', Math.max(...gaps), 'standard errors', 4),
  ];
}
