import { expectAgreement } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { diffuse, growth, solve } from '../../test/run.js';

const CONTINUOUS = ['rk4', 'rk45', 'stiff'];
const SOLVERS = ['map', ...CONTINUOUS, 'gillespie', 'agents'];
const FEW = { replicas: 128 };

const run = (definition, solver, settings = {}, more = {}) =>
  solve(definition, { solver, ...settings }, { ...FEW, ...more });
const still = (stocks, ...events) => ({ stocks, events });

const lockdown = (...events) => ({
  stocks: { S: 9990, I: 10, R: 0, contact: 1 },
  flows: [
    { from: 'S', to: 'I', rate: '0.5 * contact * S * I / 10000', infection: true },
    { from: 'I', to: 'R', rate: '0.25 * I' },
  ],
  events,
});
const LOCK = { when: 'I > 500', set: { contact: 0.4 } };

/** In SIR, I + S − ρ ln S is constant. This finds the S between two values at which I has a given one. */
function susceptibleAt(I, rho, start, low, high) {
  const excess = (S) => start.I + start.S - S + rho * Math.log(S / start.S) - I;
  for (let i = 0; i < 80; i++) {
    const middle = (low + high) / 2;
    if (excess(middle) > 0 === excess(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

it.each(CONTINUOUS)('gives the closed form of a lockdown at I > 500, with %s', (solver) => {
  const atLock = susceptibleAt(500, 5000, { S: 9990, I: 10 }, 5000, 9990);
  const final = susceptibleAt(0, 12_500, { S: atLock, I: 500 }, 1, atLock);
  const { points, warnings } = run(lockdown(LOCK), solver, { duration: 400, record_every: 0 });
  expect(points[0].final_S / final).toBeCloseTo(1, 8);
  expect(points[0].peak_I).toBeCloseTo(500, 7);
  expect(points[0]).toMatchObject({ final_contact: 0.4, r0: 2 });
  expect(warnings).toEqual([]);
});

it('locks down at the 501st case with gillespie, and does not round the switch', () => {
  const definition = lockdown({ when: 'I > 500', set: { contact: 0.4, seen: 'I' } });
  definition.stocks = { ...definition.stocks, contact: 0.9, seen: 0 };
  const { outcomes } = run(definition, 'gillespie', { duration: 60 }, { replicas: 16 });
  const locked = outcomes.filter(({ final_seen }) => final_seen > 0);
  expect(locked.length).toBeGreaterThan(12);
  for (const row of locked)
    expect(row).toMatchObject({ final_seen: 501, final_contact: 0.4, peak_contact: 0.9 });
});

describe.each(SOLVERS)('with %s', (solver) => {
  it('shows the state after an event in its row, at the start and the end too', () => {
    const definition = still({ n: 0 }, { at: 'first', every: '2 * gap', set: { n: 'n + 1' } });
    const settings = { first: 0, gap: 0.15, dt: 0.1, record_every: 0.3, duration: 2.1 };
    const { series, points } = run(definition, solver, settings);
    expect(series.map(({ n }) => n)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(points[0]).toMatchObject({ final_n: 8, peak_n: 8 });
    expect(points[0].peak_time_n).toBeCloseTo(2.1, 12);
  });

  it('fires a test on the time each time that it turns true', () => {
    const definition = still({ n: 0 }, { when: 'mod(t, 3) >= 2', set: { n: 'n + 1' } });
    const { series, points } = run(definition, solver, { duration: 8 });
    expect(series.map(({ n }) => n)).toEqual([0, 0, 1, 1, 1, 2, 2, 2, 3]);
    expect(points[0].peak_time_n).toBe(8);
  });

  it('computes one event from the state before it, and several in their order', () => {
    const definition = still(
      { a: 1, b: 2, c: 0 },
      { when: 'a > 10', set: { c: 'a + b' } },
      { at: 1, set: { a: 'b', b: 'a' } },
      { at: 1, set: { a: '10 * a' } },
      { when: 'c > 0', set: { a: 0 } },
    );
    const { series, points } = run(definition, solver, { duration: 2 });
    expect(series[1]).toMatchObject({ a: 0, b: 1, c: 21 });
    // The 20 lasted for no time.
    expect(points[0].peak_a).toBe(1);
  });

  it('does not fire a test that is true at the start, and says how to', () => {
    const on = (when) =>
      run(still({ x: 5, n: 0 }, { when, set: { n: 1 } }), solver, { duration: 2 });
    expect(on('x > 1')).toMatchObject({
      points: [{ final_n: 0 }],
      warnings: [expect.stringContaining('write "t > 0 and (x > 1)"')],
    });
    expect(on('t > 0 and (x > 1)')).toMatchObject({ points: [{ final_n: 1 }], warnings: [] });
  });

  it('refuses events that set each other off in a circle', () => {
    const definition = still(
      { on: 0 },
      { at: 1, set: { on: 1 } },
      { when: 'on > 0.5', set: { on: 0 } },
      { when: 'on < 0.5', set: { on: 1 } },
    );
    expect(() => run(definition, solver)).toThrow(/without end, at t = 1\. .*two levels/);
  });

  it('marks a new value that is not finite', () => {
    const { points } = run(still({ x: 0 }, { at: 1, set: { x: '1 / x' } }), solver);
    expect(points[0].diverged).toBe(1);
  });
});

it.each(['map', 'agents'])('fires at the next whole step of %s', (solver) => {
  const definition = still({ at: 0 }, { at: 2.2, set: { at: 't' } });
  expect(run(definition, solver, { dt: 0.5 }).points[0].final_at).toBe(2.5);
});

describe.each([...CONTINUOUS, 'gillespie'])('in the continuous time of %s', (solver) => {
  it('sees a test on t that is true for a millionth of a step', () => {
    const definition = still({ fired: 0 }, { when: '(t - 5.43)^2 < 1e-14', set: { fired: 't' } });
    expect(run(definition, solver, { duration: 10 }).points[0].final_fired).toBeCloseTo(
      5.43 - 1e-7,
      10,
    );
  });

  it('counts a delay from an earlier event', () => {
    const definition = still(
      { since: 1e9, lifted: 0 },
      { at: 3.21, set: { since: 't' } },
      { when: 't > since + 14', set: { lifted: 't' } },
    );
    expect(run(definition, solver).points[0].final_lifted).toBeCloseTo(17.21, 9);
  });

  it.each([
    ['if(since <= t < since + 0.01, 1e5, 0)', { at: 7.77 }],
    ['1e5 * exp(-((t - since - 3) / 0.01)^2) / sqrt(pi)', { when: 't > 7.77' }],
  ])('follows the pulse %s, whose time an event sets', (rate, trigger) => {
    const definition = {
      stocks: { x: 0, since: 1000 },
      flows: [{ to: 'x', rate }],
      events: [{ ...trigger, set: { since: 't' } }],
    };
    const { points, warnings } = run(definition, solver, { duration: 12 });
    // With gillespie, the mean of 128 Poisson counts has an error of 2.8.
    expect(Math.abs(points[0].final_x - 1000)).toBeLessThan(solver === 'gillespie' ? 11 : 0.5);
    expect(warnings).toEqual([]);
  });

  it('refuses a test that holds only for an instant', () => {
    expect(() => run(still({ x: 0 }, { when: 't == 20', set: { x: 1 } }), solver)).toThrow(
      /only for an instant/,
    );
  });
});

describe.each(CONTINUOUS)('in the equations of %s', (solver) => {
  it('sees a stock pass a level and fall back within one step', () => {
    const definition = {
      stocks: { x: 0, fired: 0 },
      flows: [{ to: 'x', rate: '2 * (5.55 - t)' }],
      events: [{ when: 'x > 5.55^2 - 1e-6', set: { fired: 't' } }],
    };
    expect(run(definition, solver, { duration: 10 }).points[0].final_fired).toBeCloseTo(5.549, 7);
  });

  it('counts the value before a jump as a peak, and fires again and again', () => {
    const definition = { ...growth('x', 1), events: [{ when: 'x >= 2', set: { x: 1 } }] };
    const [point] = run(definition, solver, { duration: 10, dt: 0.02 }).points;
    expect(point.peak_x).toBeCloseTo(2, 9);
    expect(point.final_x).toBeCloseTo(Math.exp(10 % Math.LN2), 6);
  });

  it('shows a test no negative stock under clamp', () => {
    const definition = {
      stocks: { x: 1, below: 0, empty: 0 },
      flows: [{ from: 'x', rate: 1 }],
      events: [
        { when: 'x < 0', set: { below: 'below + 1' } },
        { when: 'x <= 0', set: { empty: 'empty + 1' } },
      ],
    };
    const [point] = run(definition, solver, { clamp: true, duration: 3 }).points;
    expect(point).toMatchObject({ final_below: 0, final_empty: 1, missed_pulse: 0 });
  });

  it('fires once where a ratio creeps over its threshold', () => {
    const definition = {
      stocks: { a: 0.3 - 3e-9, b: 0.7 + 3e-9, n: 0 },
      flows: [{ from: 'b', to: 'a', rate: 'k * b' }],
      events: [{ when: 'a / (a + b) > 0.3', set: { n: 'n + 1' } }],
    };
    const k = { from: 1e-8, to: 1e-6, count: 6, scale: 'log' };
    const { points } = run(definition, solver, { k, duration: 3 });
    expect(points.map(({ final_n }) => final_n)).toEqual(Array(6).fill(1));
  });

  it('refuses an event that fires ever faster, as for a bouncing ball', () => {
    const definition = {
      stocks: { x: 0.5, v: 0 },
      flows: [
        { to: 'x', rate: 'v' },
        { from: 'v', rate: 1 },
      ],
      events: [{ when: 'x < 0', set: { v: '-v / 2' } }],
    };
    expect(() => run(definition, solver)).toThrow(/without end, at t = 3\. /);
  });

  it.each([
    ['I > 500', 'I < 500'],
    ['I >= 500', 'I <= 500'],
  ])('refuses a lockdown that starts at %s and ends at %s', (up, down) => {
    const definition = lockdown({ ...LOCK, when: up }, { when: down, set: { contact: 1 } });
    expect(() => run(definition, solver)).toThrow(/again and again without end.*two levels/);
  });
});

it.each(['map', 'agents', 'gillespie'])('warns with %s of a lockdown at one level', (solver) => {
  const warningsOf = (lift) =>
    run(
      lockdown(LOCK, { when: `I < ${lift}`, set: { contact: 1 } }),
      solver,
      { duration: 40 },
      { replicas: 16 },
    ).warnings.filter((warning) => warning.includes('without end'));
  expect([warningsOf(500), warningsOf(490)]).toEqual([[expect.stringContaining('two levels')], []]);
});

describe.each(['gillespie', 'agents'])('counting with %s', (solver) => {
  const definition = (set) => ({
    stocks: { S: 5, V: 0 },
    flows: [{ from: 'S', to: 'V', rate: 0 }],
    events: [{ at: 1, set }],
  });

  it('rounds by chance, which keeps the mean and the total', () => {
    const shares = definition({ S: '0.7 * S', V: 'V + 0.3 * S' });
    const { points, outcomes } = run(shares, solver, { duration: 1 }, { replicas: 1024 });
    expect(new Set(outcomes.map((row) => `${row.final_S} ${row.final_V}`))).toEqual(
      new Set(['3 2', '4 1']),
    );
    expectAgreement(points[0], 'final_V', 1.5, 0, 0.5 / 32);
  });

  it('takes out no more than there are, and warns', () => {
    expect(run(definition({ S: 'S - 9' }), solver, { duration: 1 })).toMatchObject({
      points: [{ final_S: 0, negative: 1 }],
      warnings: [expect.stringContaining('min()')],
    });
  });
});

it('gives the same replicas however often they are recorded', () => {
  const definition = lockdown(LOCK, { when: 'mod(t, 7) > 6', set: { I: '0.9 * I' } });
  const [some, others] = [1, 0.37].map((record_every) =>
    run(definition, 'gillespie', { duration: 30, record_every }, { replicas: 16 }).outcomes.map(
      (row) => row.final_R,
    ),
  );
  expect(some).toEqual(others);
});

it('takes a switch for no clock, no negative stock and no lost difference', () => {
  const definition = {
    stocks: { x: 0, age: 0, off: 0, sign: 1 },
    flows: [
      { to: 'age', rate: 1 },
      { to: 'x', rate: 'age * (1 - off) * (off == 0)' },
    ],
    events: [
      { at: 1, set: { age: 0, sign: -1 } },
      { at: 2, set: { off: 1 } },
    ],
  };
  expect(run(definition, 'rk45')).toMatchObject({
    points: [{ final_x: expect.closeTo(1, 9) }],
    warnings: [],
  });
});

it.each(CONTINUOUS)('dates the peak of several lockdowns by the first, with %s', (solver) => {
  const lift = { when: 'I < 300', set: { contact: 1 } };
  const definition = { ...lockdown(LOCK, lift), variables: { ill: '1 * I' } };
  const [first, all] = run(definition, solver, { duration: [18, 100] }).points;
  expect(all.peak_time_I).toBeCloseTo(first.peak_time_I, 8);
  expect(all.peak_time_ill).toBeCloseTo(first.peak_time_I, 8);
});

it('locates a test on a total that moves far more slowly than its terms', () => {
  const definition = lockdown({ when: 'S + I + R > 10000.0002', set: { fired: 't' } });
  definition.stocks.fired = 0;
  definition.flows.push({ to: 'S', rate: 1e-5 });
  expect(run(definition, 'rk45')).toMatchObject({
    points: [{ final_fired: expect.closeTo(20, 4) }],
    warnings: [],
  });
});

it('counts a switch as no part of the population in r0', () => {
  const definition = {
    stocks: { S: 5e8, I: 1, beta: 3e-10, since: 1e20, sign: -1 },
    flows: [
      { to: 'S', rate: 1e7 },
      { from: 'S', rate: '0.01 * S' },
      { from: 'S', to: 'I', rate: 'beta * S * I', infection: true },
      { from: 'I', rate: '0.1 * I' },
    ],
    events: [{ at: 0, set: { beta: 0, since: 't', sign: 1 } }],
  };
  expect(run(definition, 'rk45').points[0].r0).toBeCloseTo(3, 9);
});

describe('the analyses', () => {
  const dose = { ...growth('-k * x'), events: [{ at: 'start', set: { x: 1 } }] };
  const derivatives = (solver, start) => {
    const analysis = { sensitivity: { of: 'final_x' } };
    const tables = run(dose, solver, { k: 0.1, start, duration: 10 }, { analysis });
    return [tables.sensitivity.map(({ derivative }) => derivative), tables.warnings];
  };

  it.each(CONTINUOUS)("give the derivative by an event's time, with %s", (solver) => {
    const final = Math.exp(-0.6);
    expect(derivatives(solver, 4)).toEqual([
      [expect.closeTo(-6 * final, 5), expect.closeTo(0.1 * final, 5)],
      [],
    ]);
  });

  it.each([
    ['map', 4.5],
    ['rk45', 10],
  ])('give none where it does not exist, with %s at %s', (solver, start) => {
    expect(derivatives(solver, start)).toEqual([
      [expect.toSatisfy(Number.isFinite), NaN],
      [expect.stringContaining('are null')],
    ]);
  });

  it.each([{ equilibrium: true }, { attractor: { of: 'I' } }])('refuse %o', (analysis) => {
    expect(() => run(lockdown(LOCK), 'rk4', {}, { analysis })).toThrow(/events into account/);
  });
});

it.each([
  [{ set: { I: 1 } }, /needs "at" or "when"/],
  [{ every: 7, set: { I: 1 } }, /every needs "at"/],
  [{ at: 1, when: 'I > 1', set: { I: 1 } }, /either a time or a test/],
  [{ at: 1 }, /needs new values/],
  [{ at: 1, set: { beta: 1 } }, /no stock "?beta.*stock without flows/],
  [{ at: 'I', set: { I: 1 } }, /only on parameters/],
  [{ when: 25, set: { I: 1 } }, /never turns true/],
  [{ when: 'I == 500', set: { I: 1 } }, /only for an instant/],
  [{ when: 'contact * I == S', set: { I: 1 } }, /only for an instant/],
  [{ at: -1, set: { I: 1 } }, /starts at t = 0/],
  [{ at: 1, every: 0, set: { I: 1 } }, /above 0/],
  [{ at: 1, every: 1e-9, set: { I: 1 } }, /as a flow/],
])('refuses the event %o', (event, message) => {
  expect(() => solve(lockdown(event))).toThrow(message);
});

it('is refused by a model that would pass it over', () => {
  expect(() => diffuse(lockdown(LOCK))).toThrow(/only the model compartments takes events/);
});

it.each([
  [{ when: 'x > 1e15', set: { x: 1000 } }, true],
  [{ at: 1, every: 1, set: { x: '0.9 * x' } }, true],
  [{ at: 8.6, set: { x: 0 } }, false],
  [{ when: 'x > 5e6', set: { x: 0 } }, false],
])('forecasts growth under gillespie with the event %o', { tags: 'slow' }, (event, diverged) => {
  const definition = { ...growth('x', 1000), events: [event] };
  const { points } = run(definition, 'gillespie', { record_every: 0 }, { replicas: 1 });
  expect(points[0].diverged).toBe(Number(diverged));
});

it('warns where steps of rk4 are too long for a rate that switches back and forth', () => {
  const definition = growth('if(x > 1, -1, 1)', 0.93);
  const { points } = run(definition, 'rk4', { dt: [0.1, 0.001], duration: 1 });
  expect(points.find(({ dt }) => dt === 0.1).coarse_step).toBe(1);
  expect(points.find(({ dt }) => dt === 0.001)).toMatchObject({
    coarse_step: 0,
    final_x: expect.closeTo(1, 2),
  });
});
