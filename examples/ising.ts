import { defineModel } from 'episweep';

/** Cluster flips that bring the lattice to equilibrium from order, for each unit of its side. */
const RELAXING_FLIPS = 8;

export default defineModel({
  name: 'ising',
  summary: "The Ising model on a periodic square lattice, by Wolff's cluster flips",
  parameters: {
    size: { type: 'integer', description: 'Side of the lattice', min: 2, max: 4096 },
    flips: { type: 'integer', description: 'Cluster flips of a replica', default: 2000, min: 1 },
    beta: { type: 'real', description: 'Coupling over temperature', min: 0, max: 10 },
  },
  tables: {
    points: {
      magnetisation: 'Mean of |m|, where m is the mean spin',
      binder: "Binder's ratio, 1 − ⟨m⁴⟩ / 3⟨m²⟩²",
    },
  },
  // At the critical point of a large periodic square, Binder's ratio is 0.61069.
  transition: { control: 'beta', crossing: 'binder', level: 0.61069, way: 'rising' },
  defaultReplicas: 32,
  replicasPerBlock: () => 1,
  tallyShape: () => ({ moments: 3 }),

  replica({ size, flips, beta }, random, { moments }) {
    const sites = size * size;
    const spins = new Int8Array(sites).fill(1);
    const cluster = new Int32Array(sites);
    const bond = 1 - Math.exp(-2 * beta);
    let [total, count, spin] = [sites, 0, 1];
    const join = (site: number): void => {
      spins[site] = -spin;
      cluster[count++] = site;
    };
    const tryBond = (site: number): void => {
      if (spins[site] === spin && random() < bond) join(site);
    };

    for (let flip = -RELAXING_FLIPS * size; flip < flips; flip++) {
      const first = Math.floor(random() * sites);
      [count, spin] = [0, spins[first]];
      join(first);
      for (let i = 0; i < count; i++) {
        const site = cluster[i];
        const column = site % size;
        tryBond(column > 0 ? site - 1 : site + size - 1);
        tryBond(column < size - 1 ? site + 1 : site - size + 1);
        tryBond(site >= size ? site - size : site + sites - size);
        tryBond(site < sites - size ? site + size : column);
      }
      total -= 2 * spin * count;
      if (flip < 0) continue;
      const m = Math.abs(total) / sites;
      moments[0] += m / flips;
      moments[1] += (m * m) / flips;
      moments[2] += (m * m * m * m) / flips;
    }
  },

  estimate: ({ moments: [first, second, fourth] }) => ({
    points: { magnetisation: first, binder: 1 - fourth / (3 * second * second) },
  }),
});
