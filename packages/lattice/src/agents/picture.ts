import { type Figure, type Random, type Rows, Xoshiro } from '@episweep/core';
import { Epidemics } from './epidemics.js';
import { History, NOBODY } from './history.js';
import { type AgentParameters, meanAgents } from './parameters.js';

/** Large enough to see the shape, and small enough to cost a report a few hundredths of a second. */
const [LARGEST_SIDE, MOST_STEPS] = [120, 160];

/** Many epidemics die at once, so the largest of several is shown. */
const ORIGINS: number = 8;
const FRAMES: number = 4;

const STATES: readonly string[] = ['empty', 'susceptible', 'recovered', 'infected'];

export const SNAPSHOTS: Figure = {
  kind: 'map',
  title: 'One epidemic',
  caption: `The largest of ${ORIGINS}, drawn for this page on a lattice of side ${LARGEST_SIDE} or less.`,
  table: 'picture',
  x: 'x',
  y: 'y',
  frame: 't',
  value: ['state'],
  labels: STATES,
};

/** The lattice at a few times, centred on the epidemic's origin. */
export function picture(parameters: AgentParameters & { steps?: number }, random: Random): Rows {
  const size = Math.min(parameters.size, LARGEST_SIDE);
  const steps = Math.min(parameters.steps ?? Infinity, MOST_STEPS, 2 * size);
  const generator = new Xoshiro(random);
  const history = new History(
    size,
    Math.round(meanAgents({ ...parameters, size })),
    parameters.mobility,
    generator,
  );
  const epidemics = Array.from(
    { length: ORIGINS },
    () => new Epidemics(history, 1, parameters.c, generator),
  );
  const origins = epidemics.map((epidemic) => history.site[epidemic.health().indexOf(2)]);
  const times = [
    ...new Set(Array.from({ length: FRAMES }, (_, i) => Math.ceil(((i + 1) * steps) / FRAMES))),
  ];
  const frames: { sites: Int32Array; health: Uint8Array[] }[] = [];
  for (let t = 1; t <= steps; t++) {
    history.expose();
    for (const epidemic of epidemics) epidemic.advance();
    history.move();
    if (times.includes(t))
      frames.push({
        sites: history.site.slice(),
        health: epidemics.map((epidemic) => epidemic.health()),
      });
  }

  const totals = epidemics.map((epidemic) => epidemic.everInfected());
  const largest = totals.indexOf(Math.max(...totals));
  const centred = (site: number, origin: number): number =>
    (site - origin + size + (size >> 1)) % size;
  const { stride } = history;
  const state = new Uint8Array(times.length * size * size);
  frames.forEach(({ sites, health }, frame) => {
    for (let agent = NOBODY + 1; agent < sites.length; agent++) {
      const x = centred(sites[agent] % stride, origins[largest] % stride);
      const y = centred(Math.floor(sites[agent] / stride), Math.floor(origins[largest] / stride));
      state[(frame * size + y) * size + x] = 1 + health[largest][agent];
    }
  });
  return {
    t: Array.from(state, (_, i) => times[Math.floor(i / (size * size))]),
    x: Array.from(state, (_, i) => i % size),
    y: Array.from(state, (_, i) => Math.floor(i / size) % size),
    state,
  };
}
