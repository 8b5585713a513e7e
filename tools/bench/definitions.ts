// Benchmarks the contagion models, which run a user's definition: against C programs that are written
// for one rule, and against the built-in models with the same rules. Each pair is timed in turns, by
// CPU time, and the medians are compared. No time includes building the graph.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contagion, contagionSpreading, contagionStationary } from '@episweep/contagion';
import { sirSpreading } from '@episweep/lattice';
import { buildSubstrate, type Built, catalogueOf, runShard, type Tally } from '@episweep/model';
import { sisNetwork } from '@episweep/network';
import { loadCampaign } from '@episweep/study';
import { edgeList, ucm } from './contagion.js';
import {
  compileBaseline,
  type Measurement,
  measureEpisweep,
  median,
  sum,
  under,
} from './measure.js';

const CATALOGUE = catalogueOf([
  contagion,
  contagionSpreading,
  contagionStationary,
  sirSpreading,
  sisNetwork,
]);
const TURNS: number = 5;

const ERDOS_RENYI = { network: 'erdos-renyi', nodes: 1e5, degree: 10 };
const [BETA, SEEDS] = [0.3, 20];

/** A definition in which I leads to the stock `after`. */
function definitionOf(
  infection: string,
  recovery: string,
  after: 'S' | 'R',
  infected: number = 1,
): object {
  return {
    stocks: { S: 0, I: infected, ...(after === 'R' && { R: 0 }) },
    flows: [
      { from: 'S', to: 'I', rate: infection, infection: true },
      { from: 'I', to: after, rate: recovery },
    ],
  };
}

/** A campaign that is ready to run. */
interface Prepared {
  readonly built: Built;
  /** The replicas of each point in one run. */
  readonly replicas: number;
  /** The last run's first tally. */
  tally: Tally;
  /** Runs further blocks of every point, and returns their CPU seconds. */
  run(): number;
}

function prepare(campaign: object, blockCount: number = 1): Prepared {
  const text = JSON.stringify(campaign, null, 1);
  const { model, points } = loadCampaign('bench.json', {
    catalogue: CATALOGUE,
    text,
    warn: console.warn,
  });
  const built = buildSubstrate(model, 1, points[0], () => new Uint8Array());
  let firstBlock = 0;
  return {
    built,
    replicas: blockCount * model.replicasPerBlock(points[0]),
    tally: {},
    run() {
      const start = process.cpuUsage();
      this.tally = runShard(model, 1, { points, firstBlock, blockCount }, { built })[0].tally;
      const { user, system } = process.cpuUsage(start);
      firstBlock += blockCount;
      return (user + system) / 1e6;
    },
  };
}

/** The median of each of several measurements, which take turns. */
function inTurns(measures: readonly (() => number)[], turns: number = TURNS): number[] {
  const rounds = Array.from({ length: turns }, () => measures.map((measure) => measure()));
  return measures.map((_, i) => median(rounds.map((round) => round[i])));
}

function numbersFrom(program: string, ...args: (string | number)[]): number[] {
  return execFileSync(program, args.map(String), { encoding: 'utf8' })
    .trim()
    .split(' ')
    .map(Number);
}

const digits = (value: number): number => Number(value.toPrecision(3));

function speedUp(name: string, ours: number, theirs: number, least: number): Measurement {
  return {
    name,
    value: `${digits(ours)} against ${digits(theirs)}: ${(theirs / ours).toFixed(2)} times as fast`,
    target: { text: `at least ${least}`, met: theirs >= least * ours },
  };
}

function timeRatio(name: string, ours: number, theirs: number, most: number): Measurement {
  return {
    name,
    value: `${digits(ours)} against ${digits(theirs)}: ${(ours / theirs).toFixed(2)} times the time`,
    target: { text: `at most ${most}`, met: ours <= most * theirs },
  };
}

function agreement(name: string, ours: number, theirs: number, percent: number): Measurement {
  const gap = 100 * (theirs / ours - 1);
  return {
    name: `${name}, less ours`,
    value: `${gap.toFixed(2)}%`,
    target: { text: `within ${percent}%`, met: Math.abs(gap) < percent },
  };
}

export function sirAgainstC(dir: string): Measurement[] {
  const definition = definitionOf(`${BETA} * S * I`, 'I', 'R', SEEDS);
  const ours = prepare({ model: 'contagion', definition, parameters: ERDOS_RENYI });
  const { built, replicas } = ours;
  const file = join(dir, 'graph.bin');
  const arrays = [Int32Array.of(ERDOS_RENYI.nodes), built.offsets, built.targets];
  writeFileSync(file, Buffer.concat(arrays.map(({ buffer }) => Buffer.from(buffer))));
  const program = compileBaseline('sir-outbreaks', dir);
  let output: number[] = [];
  const [own, theirs] = inTurns([
    () => ours.run(),
    () => (output = numbersFrom(program, file, BETA, SEEDS, replicas))[3],
  ]).map((seconds) => (1000 * seconds) / replicas);
  const name = 'SIR on Erdős–Rényi: ms a replica';
  const nextNet = process.env.NEXTNET;
  return [
    speedUp(`${name}, against C`, own, theirs, 1.5),
    ...(nextNet
      ? [speedUp(`${name}, against NEXT-Net`, own, timeNextNet(nextNet, built, dir), 20)]
      : []),
    agreement("SIR: the C program's final size", ours.tally.outcome[2] / replicas, output[0], 0.5),
  ];
}

/** NEXT-Net's milliseconds for the same outbreak, less those of a run that stops once it has read the graph. */
function timeNextNet(binary: string, built: Built, dir: string): number {
  writeFileSync(join(dir, 'edges.txt'), edgeList(built));
  const args = [
    ...['-n', 'empirical(edges.txt)', '-p', `exponential(${BETA})`, '-r', 'exponential(1)'],
    ...['-s', 'SIR=1', '-w', 'n', '-z', '1'],
    ...Array.from({ length: SEEDS }, (_, seed) => ['-i', String(seed + 1)]).flat(),
  ];
  const [whole, reading] = inTurns(
    [[], ['-t', '1e-9']].map((more) => () => {
      const startMs = performance.now();
      execFileSync(binary, [...args, ...more], { cwd: dir, stdio: 'pipe' });
      return performance.now() - startMs;
    }),
  );
  return whole - reading;
}

export function contactProcessAgainstC(dir: string): Measurement[] {
  const [size, lambda, duration] = [128, 1.6488, 50];
  const ours = prepare({
    model: 'contagion',
    definition: definitionOf(`${lambda} * S * I / neighbours`, 'I', 'S', 0.5),
    parameters: { network: 'square', size, duration },
  });
  const program = compileBaseline('contact-process', dir);
  let output: number[] = [];
  const [own, theirs] = inTurns([
    () => ours.run(),
    () => (output = numbersFrom(program, size, lambda, duration, ours.replicas))[1],
  ]).map((seconds) => (1000 * seconds) / ours.replicas);
  return [
    speedUp('The contact process on a square: ms a replica, against C', own, theirs, 1),
    agreement(
      "The contact process: the C program's infected",
      ours.tally.outcome[1] / ours.replicas,
      output[0],
      10,
    ),
  ];
}

const nanosecondsPerEvent = (prepared: Prepared) => (): number =>
  (1e9 * prepared.run()) / sum([...prepared.tally.events]);

export function againstSisNetwork(): Measurement[] {
  const { gamma, ...network } = ucm(1e5);
  return [
    { d: 0, average: 1000 },
    { d: 10, average: 200 },
  ].map((run) => {
    const parameters = { ...network, ...run, relax: 0, lambda: 0.1 };
    const definition = definitionOf('lambda * S * I', 'I', 'S');
    const [ours, theirs] = inTurns(
      [
        prepare({
          model: 'contagion-stationary',
          definition,
          parameters: { ...parameters, exponent: gamma },
        }),
        prepare({ model: 'sis-network', parameters: { ...parameters, gamma } }),
      ].map(nanosecondsPerEvent),
      3,
    );
    return timeRatio(`SIS with d = ${run.d}: ns an event, against sis-network`, ours, theirs, 2);
  });
}

export function againstSirSpreading(): Measurement[] {
  const c = [0.168, 0.1715, 0.175, 0.1785, 0.182, 0.1855, 0.189];
  const parameters = { size: 240, dilution: 0.2, mobility: 0.4, c };
  const [ours, theirs] = inTurns(
    [
      prepare({
        model: 'contagion-spreading',
        definition: definitionOf('(1 - c) * S * I / 4', 'c * I', 'R'),
        parameters: { ...parameters, solver: 'agents', duration: 500 },
      }),
      prepare({ model: 'sir-spreading', parameters: { ...parameters, steps: 500 } }),
    ].map((prepared) => () => (1000 * prepared.run()) / prepared.replicas / c.length),
    3,
  );
  return [timeRatio("Cruz's rules: ms a replica, against sir-spreading", ours, theirs, 5)];
}

export function nonLinear(): Measurement[] {
  const spaces = [
    ['a square', { network: 'square', size: 128, average: 200 }, '0.5 * S * I', '0.4 * S * I^1.5'],
    ['Erdős–Rényi', { ...ERDOS_RENYI, average: 30 }, '0.15 * S * I', '0.1 * S * I^1.5'],
  ] as const;
  return spaces.map(([name, space, ...infections]) => {
    const [linear, other] = inTurns(
      infections.map((infection) => {
        const definition = definitionOf(infection, 'I', 'S');
        const parameters = { ...space, relax: 0 };
        return nanosecondsPerEvent(
          prepare({ model: 'contagion-stationary', definition, parameters }),
        );
      }),
      3,
    );
    return timeRatio(`SIS on ${name}: ns an event, non-linear against linear`, other, linear, 3);
  });
}

export function smallOutbreaks(): Measurement[] {
  const definition = definitionOf('0.07 * S * I', 'I', 'R');
  const [small, large] = inTurns(
    [1e4, 1e6].map((nodes) => {
      const parameters = { ...ERDOS_RENYI, nodes, dilution: 0.1 };
      const prepared = prepare({ model: 'contagion', definition, parameters }, 200);
      return () => {
        // A thread sets itself up once for each graph.
        prepared.run();
        return (1e6 * prepared.run()) / prepared.replicas;
      };
    }),
  );
  return [timeRatio('A small outbreak: µs on 10⁶ nodes, against 10⁴', large, small, 1.5)];
}

export async function largeSeir(dir: string): Promise<Measurement[]> {
  const definition = {
    stocks: { S: 0, E: 0, I: 100, R: 0 },
    flows: [
      { from: 'S', to: 'E', rate: '0.2 * S * I', infection: true },
      { from: 'E', to: 'I', rate: '2 * E' },
      { from: 'I', to: 'R', rate: 'I' },
    ],
  };
  const parameters = { ...ERDOS_RENYI, nodes: 1e7 };
  const campaign = { model: 'contagion', definition, replicas: 2, parameters };
  writeFileSync(join(dir, 'seir.json'), JSON.stringify(campaign));
  const { peakMb, cpuSeconds } = await measureEpisweep(
    dir,
    'run',
    'seir.json',
    '--out',
    'seir',
    '--threads',
    '2',
  );
  return [
    under('SEIR on 10⁷ nodes, two replicas on two threads: peak memory', peakMb, 'MB', 2000),
    { name: 'The same: CPU time, with the graph', value: `${cpuSeconds.toFixed(0)} s` },
  ];
}

export async function definitions(dir: string): Promise<Measurement[]> {
  return [
    ...sirAgainstC(dir),
    ...contactProcessAgainstC(dir),
    ...againstSisNetwork(),
    ...againstSirSpreading(),
    ...nonLinear(),
    ...smallOutbreaks(),
    ...(await largeSeir(dir)),
  ];
}
