import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { spans } from '../../test/random-picks.js';
import { labelClusters } from './label-clusters.js';
import { sirPercolation } from './sir.js';
import { sitePercolation } from './site.js';
import { sivPercolation } from './siv.js';

const KEEP = { replicas: 512, keep: { outcomes: 'all', courses: 320 } };
const count = (rows, test) => rows.filter(test).length;

it.each([
  [sirPercolation, { gamma: 0.15 }, 'recovered', 'recovered'],
  [sivPercolation, { epsilon: 0.06, fencing: true }, 'vaccinated', 'infected'],
])(
  'shows the very replica that was kept, and changes no number (%#)',
  (model, rates, removed, member) => {
    const campaign = { ...KEEP, parameters: { size: 7, generations: 9, ...rates } };
    const plain = runInMemory(model, campaign);
    for (const replica of [0, 5, 300]) {
      const snapshots = { at: [0, 3, 9, 2000], replica };
      const { fields, clusters, ...others } = runInMemory(model, {
        ...campaign,
        analysis: { snapshots },
      });
      for (const table of ['points', 'series', 'outcomes'])
        expect(others[table]).toEqual(plain[table]);
      const share = (t, state) => count(fields, (row) => row.t === t && row.state === state) / 49;
      for (const t of [0, 3, 9])
        expect(plain.courses.find((row) => row.replica === replica && row.t === t)).toMatchObject({
          susceptible: share(t, 1),
          [removed]: share(t, 2),
          infected: share(t, 3),
        });
      expect(plain.outcomes[replica]).toMatchObject({
        spanning: Number(clusters.some(({ cluster }) => cluster === 3)),
        [member]: count(clusters, ({ cluster }) => cluster > 0) / 49,
      });
      const last = fields.filter(({ t }) => t === 2000);
      expect(last.map(({ x, y, state }) => [x, y, state === (member === removed ? 2 : 3)])).toEqual(
        clusters.map(({ x, y, cluster }) => [x, y, cluster > 0]),
      );
    }
  },
);

it('adds sites to one lattice as p grows, which spans from the threshold of its replica on', () => {
  const p = [0, 0.5, 0.55, 0.6, 0.65, 0.7, 1];
  for (const replica of [0, 1, 300]) {
    const { clusters, outcomes } = runInMemory(sitePercolation, {
      replicas: 512,
      keep: { outcomes: 'all' },
      parameters: { size: 12, p },
      analysis: { snapshots: { replica } },
    });
    const lattices = p.map((own) =>
      clusters.filter((row) => row.p === own).map(({ cluster }) => cluster),
    );
    const shares = lattices.map((lattice) => count(lattice, Boolean) / 144);
    lattices.forEach((lattice, i) => {
      expect(Math.abs(shares[i] - p[i])).toBeLessThanOrEqual(
        4 * Math.sqrt((p[i] * (1 - p[i])) / 144),
      );
      expect(lattice.includes(3)).toBe(shares[i] >= outcomes[replica].threshold);
      expect(lattice.every((label, site) => !label || (lattices[i + 1] ?? lattice)[site])).toBe(
        true,
      );
    });
  }
});

it('labels the clusters of every lattice of side 3 as the plain search finds them', () => {
  for (let bits = 0; bits < 512; bits++) {
    const member = Array.from({ length: 9 }, (_, site) => (bits >> site) & 1);
    const members = Int32Array.from(member.flatMap((is, site) => (is ? [site] : [])));
    for (const labelling of ['open', 'periodic'])
      for (const direction of ['one', 'either']) {
        const rules = {
          joinsEdges: labelling === 'periodic',
          spansSideways: direction === 'either',
        };
        expect(labelClusters({ members, ...rules }, 3).includes(3)).toBe(
          spans(member, 3, { labelling, direction }),
        );
      }
  }
  expect(labelClusters({ members: Int32Array.of(0, 2, 3, 6, 8) }, 3).join('')).toBe('302300301');
});
