import { join } from 'node:path';
import { type Measurement, measureEpisweep, median, ROOT, under } from './measure.js';

const TURNS: number = 3;

/**
 * Compares one process of two threads with two processes of one thread that share the same work. It
 * also measures the time to start.
 */
export async function threads(dir: string): Promise<Measurement[]> {
  const example = join(ROOT, 'examples', 'dilution-mobility.yaml');
  const run = (out: string, count: number): ReturnType<typeof measureEpisweep> =>
    measureEpisweep(
      dir,
      'run',
      example,
      '--out',
      out,
      '--threads',
      String(count),
      '--set',
      `replicas=${1024 * count}`,
    );
  const [ratios, starts]: number[][] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    const together = await run(`both-${turn}`, 2);
    const apart = await Promise.all([run(`one-${turn}`, 1), run(`other-${turn}`, 1)]);
    ratios.push(together.wallSeconds / Math.max(...apart.map(({ wallSeconds }) => wallSeconds)));
    starts.push((await measureEpisweep(dir, '--help')).wallSeconds);
  }
  return [
    under('Time of two threads, over that of two processes', median(ratios), 'times', 1.1),
    under('episweep --help', median(starts), 's', 0.3),
  ];
}
