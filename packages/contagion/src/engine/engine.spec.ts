// What every engine promises: looking at a run changes nothing, a thread's earlier work leaves no
// trace, and a saved run goes on as if it had never stopped.
import { analysisStream, buildSubstrate, runShard } from '@episweep/model';
import { describe, expect, it } from 'vitest';
import { define, load, sis } from '../../test/run.js';

const GRAPH = { network: 'barabasi-albert', nodes: 60, links: 2 };
const SQUARE = { network: 'square', size: 12 };
const sirs = (infection, recovery = 'I>R I') =>
  define({ S: 0, I: 3, R: 0 }, `S>I ${infection}`, recovery, 'R>S 0.5*R');
const STEPS = { solver: 'agents', dt: 0.25 };

describe.each([
  ['one list', sis('0.45*S*I'), SQUARE],
  ['shares of neighbours', sirs('3*S*I/neighbours'), { ...GRAPH, dilution: 0.1 }],
  [
    'timers in the kernel',
    sirs('0.5*S*I', ['I>R', { delay: { mean: 1, sd: 0.5 } }]),
    { ...GRAPH, d: 1, diffusion: 'biased' },
  ],
  ['a fixed delay', sirs('0.8*S*I', ['I>R', { delay: 1 }]), SQUARE],
  ['a thinned rule', sirs('0.3*S*I^1.5'), { ...GRAPH, dilution: 0.1 }],
  ['many lists', sirs('0.5*S*I'), { ...GRAPH, dilution: 0.1 }],
  ['swaps in the kernel', sis('0.3*S*I'), { ...GRAPH, d: 1, dilution: 0.1 }],
  ['counted neighbours', sirs('3*S*I/(S+I+R)'), { ...GRAPH, dilution: 0.2 }],
  [
    'delays and moves',
    sirs('0.8*S*I', ['I>R', { delay: { mean: 1, sd: 0.5 } }]),
    { ...SQUARE, dilution: 0.2, mobility: 1, d: 1 },
  ],
  ['steps', sirs('0.9*S*I', ['I>R', { delay: 1 }]), { ...SQUARE, ...STEPS, dilution: 0.1 }],
  ['steps with moves', sirs('0.9*S*I'), { ...SQUARE, ...STEPS, dilution: 0.2, mobility: 1 }],
  ['steps with swaps', sis('0.4*S*I'), { ...SQUARE, ...STEPS, d: 1 }],
])('with %s', (_, definition, parameters) => {
  it('gives the same runs however often they are recorded', () => {
    const { model, points } = load({
      definition,
      parameters: { ...parameters, duration: 8, record_every: [0, 0.25, 8] },
    });
    const built = buildSubstrate(model, 1, points[0]);
    const outcomes = points.map(
      (point) =>
        model.simulate([{ parameters: point, random: analysisStream('') }], undefined, { built })[0]
          .outcome,
    );
    expect(outcomes[0][1]).toBeGreaterThan(0);
    expect(outcomes).toEqual([outcomes[0], outcomes[0], outcomes[0]]);
  });

  it('gives a point the same block, whichever points ran before or with it', () => {
    const sweep = { ...parameters, duration: [2, 6], dilution: [0, 0.2, 0.3] };
    const { model, points } = load({ model: 'contagion-spreading', definition, parameters: sweep });
    const tallies = (some) => runShard(model, 1, { points: some, firstBlock: 0, blockCount: 1 });
    expect(points.toReversed().flatMap((point) => tallies([point]))).toEqual(
      tallies(points).reverse(),
    );
  });

  it('goes on from a saved stationary run as if it had never stopped', () => {
    const { model, points } = load({
      model: 'contagion-stationary',
      definition,
      parameters: { ...parameters, relax: 10, average: 1024 },
    });
    const keep = [[{ kind: 'samples', blocks: 1, perBlock: 1 }]];
    const run = (checkpoint) =>
      runShard(model, 1, { points, firstBlock: 0, blockCount: 1, keep }, { checkpoint });
    const snapshots = [];
    let offers = 0;
    const whole = run({
      offer: (_, state) => offers++ % 2 === 0 && snapshots.length < 2 && snapshots.push(state()),
    });
    expect(snapshots.length).toBe(2);
    for (const saved of snapshots) {
      let later = 0;
      expect(run({ saved, offer: () => later++ })).toEqual(whole);
      expect(later).toBeLessThan(offers);
    }
  });
});
