// Draws one epidemic on a small lattice at a few times, for the report.
import { type Figure, type Random, type Rows, Xoshiro } from '@episweep/model';
import { buildSpace, latticeOf } from '@episweep/space';
import { chooseEngine } from './engine/choose-engine.js';
import type { Epidemic } from './engine/epidemic.js';
import { EMPTY, type Population } from './engine/population.js';
import { Workspace } from './engine/workspace.js';
import { Rates } from './rules/rates.js';
import type { Rules } from './rules/rules.js';
import { Scales } from './rules/scales.js';
import { hasMobility, isInSteps, type Point } from './settings.js';

/**
 * The side, by the lattice's dimensions, and the most infectious periods. They show the epidemic's
 * shape, and cost a report only a fraction of a second.
 */
const SIDES: readonly number[] = [100, 100, 24];
const MOST_PERIODS: number = 48;
const MOST_MOVES: number = 2e6;

/** Many epidemics die at once, so up to this many are started. The first that lasts is shown. */
const TRIES: number = 16;
const FRAMES: number = 3;

/** Puts the individuals on the picture's lattice, which has the share `scale` of the real one's sites. */
export type Populate = (population: Population, centre: number, scale: number) => void;

export function snapshotsOf({ names }: Rules): Figure {
  return {
    kind: 'map',
    title: 'One epidemic',
    caption: `The first of up to ${TRIES} that lasted, drawn for this page on a lattice of side ${SIDES[1]} or less. A cubic lattice shows its middle layer, and a ring has the time as y.`,
    table: 'picture',
    x: 'x',
    y: 'y',
    frame: 't',
    value: ['state'],
    labels: ['empty', ...names],
  };
}

/** The states of a lattice at a few times up to `end`. There are no rows for a network. */
export function pictureOf(
  rules: Rules,
  given: Point,
  end: number,
  random: Random,
  populate: Populate,
): Rows {
  const real = latticeOf(given);
  if (!real) return {};
  const size = Math.min(real.size, SIDES[real.dimensions - 1]);
  const point = { ...given, size };
  const space = buildSpace(point, random);
  const rates = new Rates(rules, point, end);
  const generator = new Xoshiro(random);
  const startWith = (state: Int32Array): Epidemic => {
    generator.state.set(state);
    const epidemic = chooseEngine({
      rates,
      space,
      generator,
      workspace: new Workspace(),
      stopsAtExtinction: false,
    });
    epidemic.start((population) => {
      populate(population, space.lattice?.centre ?? 0, space.nodes / real.sites);
      population.revealAll();
    });
    return epidemic;
  };

  const step = isInSteps(point) ? point.dt : 0;
  const moveRate = (hasMobility(point) ? point.mobility : 0) + point.d;
  const longest = Math.min(
    end,
    MOST_PERIODS * new Scales(rates).infectedTime,
    MOST_MOVES / space.nodes / moveRate,
  );
  let best = { state: generator.state.slice(), time: 0 };
  for (let tries = 0; tries < TRIES && best.time < longest / 2; tries++) {
    const state = generator.state.slice();
    const epidemic = startWith(state);
    epidemic.advance(longest);
    if (epidemic.population.lastChange > best.time)
      best = { state, time: epidemic.population.lastChange };
  }

  const epidemic = startWith(best.state);
  const isRing = real.dimensions === 1;
  const count = isRing ? size : FRAMES;
  const times = Array.from({ length: count }, (_, i) => {
    const time = ((i + 1) * (best.time || longest)) / count;
    return Math.min(end, Number((step > 0 ? Math.ceil(time / step) * step : time).toPrecision(3)));
  });
  const layer = real.dimensions === 3 ? (size >> 1) * size * size : 0;
  const rows = { t: [] as number[], x: [] as number[], y: [] as number[], state: [] as number[] };
  for (const time of new Set(times)) {
    epidemic.advance(time);
    const states = new Uint8Array(space.nodes);
    epidemic.population.states.forEach((state, i) => (states[epidemic.nodeOf(i)] = state));
    for (let site = 0; site < (isRing ? size : size * size); site++) {
      rows.t.push(isRing ? times[count - 1] : time);
      rows.x.push(site % size);
      rows.y.push(isRing ? time : Math.floor(site / size));
      rows.state.push(states[layer + site] - EMPTY);
    }
  }
  return rows;
}
