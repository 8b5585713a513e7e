// Runs one point of `reaction-diffusion`, from seeding the grid to summing up its final fields.
import { CompiledSystem, recordTimes, type System } from '@episweep/language';
import type { Tally, Values } from '@episweep/model';
import { stoppingAt } from '../solvers/stops.js';
import { Schedule } from '../timing/schedule.js';
import { Grid } from './grid.js';
import { FEWEST_STEPS, Midpoint } from './midpoint.js';
import { classify, momentsOf } from './pattern.js';

export type GridPoint = Values &
  Readonly<Record<'size' | 'dx' | 'seeds' | 'sample' | 'duration' | 'record_every', number>>;

/**
 * How far a rate may deviate from a straight line within a step, as a share of its range. It is
 * small because the midpoint rule is only of second order.
 */
const MAX_DEVIATION: number = 0.002;

/** The times at which the whole grid is recorded. */
export function frameTimes(point: GridPoint): Float64Array {
  return point.record_every > 0 ? recordTimes(point) : Float64Array.of(point.duration);
}

/** Runs a system whose `extras` are its diffusion coefficients, and then its seeded values. */
export class GridRunner {
  readonly equations: CompiledSystem;
  private readonly schedule: Schedule;
  private grid: Grid | undefined;

  constructor(private readonly system: System) {
    this.equations = new CompiledSystem(system);
    this.schedule = new Schedule(system);
  }

  /**
   * Returns `fields`, with all frames of one stock after those of another, and `summary` and
   * `checks`, which together follow the columns of `points`. `seeds` are the seeded cells, each as
   * y·size + x.
   */
  run(point: GridPoint, seeds: Iterable<number>): Tally {
    const { equations, system } = this;
    const { size, dx, duration } = point;
    const { diffusion } = system.definition;
    equations.reset(point);
    const coefficients = diffusion.map((_, i) => equations.extras[i] / (dx * dx));
    const active = coefficients.map((value) => value !== 0);
    if (this.grid?.size !== size || this.grid.active.join() !== active.join())
      this.grid = new Grid(system, size, active);
    const { grid } = this;
    grid.constants.set([...equations.parameters, ...coefficients]);
    const diffusionBounds = system.stocks.map((_, stock) =>
      coefficients.reduce(
        (sum, value, i) => sum + (diffusion[i].of === stock ? Math.abs(value) : 0),
        0,
      ),
    );
    const midpoint = new Midpoint(grid, Math.max(...diffusionBounds), duration);
    this.seed(grid, midpoint.state, seeds);

    const times = frameTimes(point);
    const cells = size * size;
    const fields = new Float64Array(system.stocks.length * times.length * cells).fill(NaN);
    const frameOf = (stock: number, frame: number): Float64Array =>
      fields.subarray((stock * times.length + frame) * cells).subarray(0, cells);
    const stepping = {
      duration,
      dt: duration / FEWEST_STEPS,
      maxDeviation: MAX_DEVIATION,
      isDiscrete: false,
    };
    const missesPulse = this.schedule.missesPulse(equations, stepping);
    const stops = this.schedule.stops(equations, stepping);
    let frame = 0;
    const frames = {
      // The last frame is the end of the run.
      next: times.length > 1 ? times[0] : Infinity,
      take(state: Float64Array): void {
        system.stocks.forEach((_, stock) => {
          if (midpoint.isKeptAlive(stock)) return void frameOf(stock, frame).fill(0);
          for (let y = 0; y < size; y++)
            frameOf(stock, frame).set(
              state.subarray(grid.indexOf(stock, 0, y), grid.indexOf(stock, size, y)),
              y * size,
            );
        });
        frames.next = ++frame < times.length - 1 ? times[frame] : Infinity;
      },
    };
    if (frames.next === 0) frames.take(midpoint.state);
    const advance = stoppingAt(stops, (from, to) => midpoint.advance(from, to, frames), stepping);
    const hasFinished = advance(0, duration);
    if (hasFinished) frames.take(midpoint.state);
    const count = system.stocks.length + system.variables.length;
    const checks = Float64Array.of(Number(midpoint.lostTrough), Number(missesPulse));
    // Every column is null but the last, `diverged`.
    if (!hasFinished)
      return { fields, summary: new Float64Array(2 * count + 3).fill(NaN).fill(1, -1), checks };

    const stocks = system.stocks.map((_, stock) => frameOf(stock, times.length - 1));
    const moments = [...stocks, ...this.variablesOf(stocks, duration)].map(momentsOf);
    const { wavelength, pattern } = classify(stocks, size);
    const summary = [
      ...moments.map(({ mean }) => mean),
      ...moments.map(({ sd }) => sd),
      wavelength * dx,
      pattern,
      0,
    ];
    return { fields, summary: Float64Array.from(summary), checks };
  }

  private seed(grid: Grid, state: Float64Array, seeds: Iterable<number>): void {
    const { size } = grid;
    const { stocks, extras } = this.equations;
    const { seeded, diffusion, flows } = this.system.definition;
    const values = stocks.slice();
    [...seeded.keys()].forEach((stock, i) => (values[stock] = extras[diffusion.length + i]));
    const infection = flows.find((flow) => flow.infection && flow.from >= 0);
    if (seeded.size === 0 && infection) {
      values[infection.to] += values[infection.from];
      values[infection.from] = 0;
    }
    stocks.forEach((value, stock) => {
      state.fill(value, stock * grid.plane, (stock + 1) * grid.plane);
      for (const cell of seeds)
        state[grid.indexOf(stock, cell % size, Math.floor(cell / size))] = values[stock];
    });
    grid.wrap(state);
  }

  /** The field of each variable, from the fields of the stocks. */
  private variablesOf(stocks: readonly Float64Array[], t: number): Float64Array[] {
    const { equations } = this;
    const fields = this.system.variables.map(() => new Float64Array(stocks[0].length));
    for (let cell = 0; cell < stocks[0].length; cell++) {
      for (let i = 0; i < stocks.length; i++) equations.stocks[i] = stocks[i][cell];
      equations.evaluate(t);
      for (let i = 0; i < fields.length; i++) fields[i][cell] = equations.variables[i];
    }
    return fields;
  }
}
