import { EpisweepError } from '@episweep/model';
import { expect, it } from 'vitest';
import { graphIn } from '../../test/graphs.js';
import { LAYOUTS, randomFile } from '../../test/network-files.js';

const FILES = 100;

it.each(Object.keys(LAYOUTS))('reads random graphs exactly or refuses them: %s', (layout) => {
  let read = 0;
  for (let seed = 0; seed < FILES; seed++) {
    const { text, graph, options, isOrdinary } = randomFile(layout, seed);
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
