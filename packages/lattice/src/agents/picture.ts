// Draws one epidemic on a small lattice at a few times, for the report.
import { type Figure, type Random, type Rows } from '@episweep/model';
import { generatorFrom, emptyKernel, type Epidemics } from './kernel.js';
import { type AgentParameters, meanAgents } from './parameters.js';

/**
 * The picture's lattice and run are large enough to show the epidemic's shape, and cost a report
 * only a few hundredths of a second.
 */
const [LARGEST_SIDE, MOST_STEPS] = [100, 150];

/** Many epidemics die at once, so this many are run. The largest in the first frame is shown. */
const ORIGINS: number = 8;
const FRAMES: number = 3;

const STATES: readonly string[] = ['empty', 'susceptible', 'recovered', 'infected'];
const [SUSCEPTIBLE, RECOVERED, INFECTED] = [1, 2, 3];

export const SNAPSHOTS: Figure = {
  kind: 'map',
  title: 'One epidemic',
  caption: `The one of ${ORIGINS} that started best, drawn for this page on a lattice of side ${LARGEST_SIDE} or less.`,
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
  const agents = Math.round(meanAgents({ ...parameters, size }));
  const kernel = emptyKernel();
  const generator = generatorFrom(kernel, random);
  const history = kernel.newHistory(size, agents, parameters.mobility, generator);
  const epidemics = Array.from({ length: ORIGINS }, () =>
    kernel.newEpidemics(history, 1, parameters.c, generator),
  );
  const origins = epidemics.map((epidemic) =>
    kernel.siteOf(history, kernel.infectedAgent(epidemic, 0)),
  );
  const times = [
    ...new Set(Array.from({ length: FRAMES }, (_, i) => Math.ceil(((i + 1) * steps) / FRAMES))),
  ];

  const draw = (frame: Uint8Array, epidemic: Epidemics, origin: number): void => {
    const centred = (coordinate: number, centre: number): number =>
      (coordinate - centre + size + (size >> 1)) % size;
    const pixelOf = (agent: number): number => {
      const site = kernel.siteOf(history, agent);
      return (
        centred(Math.floor(site / size), Math.floor(origin / size)) * size +
        centred(site % size, origin % size)
      );
    };
    for (let agent = 1; agent <= agents; agent++)
      frame[pixelOf(agent)] = kernel.wasEverInfected(epidemic, agent) ? RECOVERED : SUSCEPTIBLE;
    for (let i = 0; i < kernel.infectedIn(epidemic); i++)
      frame[pixelOf(kernel.infectedAgent(epidemic, i))] = INFECTED;
  };
  const state = new Uint8Array(times.length * size * size);
  let shown = -1;
  for (let t = 1; t <= steps; t++) {
    kernel.drawExposures(history);
    for (const epidemic of epidemics) kernel.advance(epidemic);
    kernel.move(history);
    if (!times.includes(t)) continue;
    const counts = epidemics.map((epidemic) => kernel.infectedIn(epidemic));
    if (shown < 0) shown = counts.indexOf(Math.max(...counts));
    draw(state.subarray(times.indexOf(t) * size * size), epidemics[shown], origins[shown]);
  }
  const column = (value: (row: number) => number): Int32Array =>
    new Int32Array(state.length).map((_, row) => value(row));
  return {
    t: column((row) => times[Math.floor(row / (size * size))]),
    x: column((row) => row % size),
    y: column((row) => Math.floor(row / size) % size),
    state,
  };
}
