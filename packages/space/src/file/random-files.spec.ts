import { EpisweepError } from '@episweep/model';
import { expect, it } from 'vitest';
import { graphIn } from '../../test/graphs.js';
import { DOUBTFUL_LAYOUTS, REFUSED_LAYOUTS } from '../../test/misleading-files.js';
import { LAYOUTS, randomFile } from '../../test/network-files.js';

const FILES = 100;
const MISLEADING_FILES = 40;

it.each(Object.keys(LAYOUTS))('reads random graphs exactly or refuses them: %s', (layout) => {
  let read = 0;
  for (let seed = 0; seed < FILES; seed++) {
    const { text, graph, options, isOrdinary } = randomFile(LAYOUTS[layout], seed);
    const about = `seed ${seed}:\n${text.slice(0, 200)}`;
    expect(graphIn(text, options), about).toEqual(graph);
    let found;
    try {
      found = graphIn(text);
    } catch (error) {
      if (!(error instanceof EpisweepError)) throw error;
      expect(isOrdinary, `${about}\n${error.message}`).toBe(false);
      expect(error.message).toMatch(/(source_column|header: |format: )[^]*Its first lines/);
      continue;
    }
    expect(found, about).toEqual(graph);
    read++;
  }
  expect(read).toBeGreaterThan(0.6 * FILES);
});

it.each(Object.keys(DOUBTFUL_LAYOUTS))('misreads no random graph in silence: %s', (layout) => {
  for (let seed = 0; seed < MISLEADING_FILES; seed++) {
    const { text, graph, options } = randomFile(DOUBTFUL_LAYOUTS[layout], seed);
    const about = `seed ${seed}:\n${text.slice(0, 200)}`;
    const settled = [];
    expect(graphIn(text, options, settled), about).toEqual(graph);
    expect(settled.join('\n'), about).not.toMatch(/warning/);

    const said = [];
    let found;
    try {
      found = graphIn(text, {}, said);
    } catch (error) {
      if (!(error instanceof EpisweepError)) throw error;
      said.push(error.message);
    }
    if (!/source_column|header: |format: /.test(said.join('\n')))
      expect(found, about).toEqual(graph);
  }
});

it.each(Object.keys(REFUSED_LAYOUTS))('refuses random graphs with true advice: %s', (layout) => {
  for (let seed = 0; seed < MISLEADING_FILES; seed++) {
    const { text, mended, graph, options, advice } = randomFile(REFUSED_LAYOUTS[layout], seed);
    const about = `seed ${seed}:\n${text.slice(0, 200)}`;
    expect(() => graphIn(text), about).toThrow(advice);
    expect(() => graphIn(text, options), about).toThrow(advice);
    expect(graphIn(mended, options), about).toEqual(graph);
  }
});
