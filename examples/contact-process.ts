import { defineModel } from 'episweep';

// At the critical point the infected grow as t^0.3137, as in all directed percolation on a line.
const CRITICAL_GROWTH = Math.exp(0.3137 * Math.log(4));

export default defineModel({
  name: 'contact-process',
  summary: 'On a line, an infected site heals at rate 1 and infects a neighbour at rate lambda',
  parameters: {
    duration: { type: 'integer', description: 'Time of a replica', default: 400, min: 4 },
    lambda: { type: 'real', description: 'Rate of infection', min: 0, max: 10 },
  },
  tables: {
    points: { growth: 'The infected at the end, over those at a quarter of the time' },
    series: { t: { description: 'Time', exact: 'integer' }, infected: 'Mean infected sites' },
  },
  transition: { control: 'lambda', crossing: 'growth', level: CRITICAL_GROWTH, way: 'rising' },
  tallyShape: ({ duration }) => ({ infected: duration + 1 }),

  replica({ duration, lambda }, random, tally) {
    // Far longer than the infection can travel.
    const line = new Uint8Array(2 * Math.ceil((1 + lambda) * duration) + 200);
    const infected = [line.length / 2];
    line[infected[0]] = 1;
    for (let time = 0, t = 0; infected.length > 0 && t <= duration;) {
      time -= Math.log(1 - random()) / (infected.length * (1 + lambda));
      while (t < time && t <= duration) tally.infected[t++] += infected.length;
      const i = Math.floor(random() * infected.length);
      const event = random() * (1 + lambda);
      const neighbour = infected[i] + (event < 1 + lambda / 2 ? -1 : 1);
      if (event < 1) {
        line[infected[i]] = 0;
        infected[i] = infected[infected.length - 1];
        infected.pop();
      } else if (!line[neighbour]) {
        line[neighbour] = 1;
        infected.push(neighbour);
      }
    }
  },

  estimate: ({ infected }, { duration }) => ({
    points: { growth: infected[duration] / infected[duration >> 2] },
    series: { t: infected.map((_, t) => t), infected },
  }),
});
