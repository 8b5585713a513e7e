import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { ROOT, succeed } from '../command.js';
import { useBrowser } from './browser.js';

const open = useBrowser();

const SPREADING = ['size=24', 'steps=24', 'replicas=512'];
const SIS = ['nodes=300', 'relax=50', 'average=300'];
const SIS_SEARCH = [
  ...SIS,
  'between=[0.03, 0.6]',
  'tolerance=30%',
  'max_replicas=40',
  'd=[0, 2.5]',
];
const PERCOLATION = ['size=[8, 16]', 'replicas=512'];
const COURSE = ['size=30', 'replicas=512', 'generations=100'];

/** The examples that take more than a second or two are run smaller. */
const SMALLER = {
  asymptotic: ['dilution=[0, 0.1]', 'tolerance=0.03', 'max_replicas=60000'],
  'best-r2-search': [
    'size=24',
    'steps=30',
    'tolerance=0.03',
    'dilution=[0, 0.1]',
    'max_replicas=50000',
  ],
  'contagion-biased': ['nodes=200', 'relax=20', 'average=200'],
  'contagion-scale-free': ['nodes=1000', 'replicas=64'],
  'contagion-seir-dilution': ['dilution=[0, 0.1]', 'tolerance=20%', 'max_replicas=30000'],
  'contagion-sirs-mobility': ['mobility=[0.1, 0.5]', 'tolerance=20%', 'max_replicas=4000'],
  'contagion-threshold': ['size=30', 'replicas=32'],
  'contact-process': ['duration=40', 'tolerance=0.05'],
  'cruz-outbreak-scaling': ['size=[5, 10, 20]', 'replicas=1024'],
  'cruz-outbreaks': ['size=8', 'replicas=512'],
  'cruz-study': SPREADING,
  'design-seir': ['points=32'],
  'dilution-mobility': SPREADING,
  ishigami: ['points=64'],
  ising: ['size=[4, 6, 8]', 'flips=200', 'replicas=8'],
  'martinez-si-network': ['nodes=100'],
  'network-contact-process': [
    'nodes=[36, 100]',
    'relax=100',
    'average=500',
    'tolerance=10%',
    'max_replicas=40',
  ],
  'neves-forest': ['size=10'],
  'neves-sir-course': COURSE,
  'neves-sir-percolation': PERCOLATION,
  'neves-sir-snapshots': ['size=30', 'replicas=512'],
  'neves-sir-variants': PERCOLATION,
  'neves-site-percolation': PERCOLATION,
  'neves-siv-course': COURSE,
  'neves-siv-fencing': PERCOLATION,
  'neves-siv-percolation': ['size=[8, 12, 16]', 'replicas=512'],
  'neves-siv-scaling': [
    'size=[10, 14, 20]',
    'beta=[0.5, 1]',
    'between=[0.005, 0.1]',
    'tolerance=3%',
  ],
  'neves-siv-snapshots': ['size=30', 'replicas=512'],
  'neves-spirals': ['size=48', 'seeds=28', 'duration=100'],
  'neves-turing': ['size=48', 'duration=300'],
  'phase-diagram': ['tolerance=0.03', 'max_replicas=600'],
  'silva-densities': SIS,
  'silva-fall-and-rise': SIS_SEARCH,
  'silva-hub': ['nodes=300', 'hub_degree=15', 'lambda=0.3'],
  'silva-localisation': ['nodes=[200, 400]', 'sample=[0, 1]'],
  'silva-measures': ['nodes=[500, 1000]', 'degree=50'],
  'silva-metapopulation': ['nodes=40', 'duration=5', 'replicas=64'],
  'silva-scaling': [...SIS_SEARCH, 'nodes=[200, 400]', 'sample=[0, 1]', 'd=2.5'],
  'silva-star': ['leaves=[30, 100, 300]'],
  'silva-star-lifespans': ['average=500'],
  'silva-star-slopes': ['leaves=[1000, 2000, 3000]'],
  'silva-star-susceptibility': ['nodes=[301, 1001]', 'relax=20', 'average=200'],
  'silva-susceptibility': SIS,
  'silva-theory': ['nodes=[300, 1000]', 'sample=[0, 1]'],
  'silva-thresholds': SIS_SEARCH,
  'silva-walk': ['nodes=1000', 'steps=10000'],
  'site-collapse': ['size=[8, 12, 16, 24]', 'replicas=4096'],
  'site-threshold': ['size=[8, 16, 24, 32]', 'tolerance=0.002'],
};

const EXAMPLES = readdirSync(join(ROOT, 'examples')).flatMap(
  (file) => /(.*)\.yaml$/.exec(file)?.[1] ?? [],
);

it.each(EXAMPLES)('opens the report of %s', async (name) => {
  const dir = scratch();
  const settings = (SMALLER[name] ?? []).flatMap((setting) => ['--set', setting]);
  await succeed(dir, 'run', join(ROOT, 'examples', `${name}.yaml`), '--out', '.', ...settings);
  const page = await open(join(dir, 'report.html'));

  const { warnings, tables } = JSON.parse(readFileSync(join(dir, 'manifest.json'), 'utf8'));
  const headings = await page.locator('h2').allTextContents();
  expect(headings.slice(1)).toEqual([
    ...(warnings.length > 0 ? ['Warnings'] : []),
    'Figures',
    'To reproduce this',
  ]);
  expect(await page.locator('.warnings li').allTextContents()).toEqual(warnings);
  expect(await page.textContent('body')).toContain(tables.points.sha256);
  const drawings = await page
    .locator('figure > svg')
    .evaluateAll((svgs) => svgs.map((svg) => svg.outerHTML));
  expect(drawings.length).toBeGreaterThan(0);
  // The rest are axes, a frame and a legend.
  const marks =
    'g[aria-label=line] path, g[aria-label=rect] rect, image, :is(path, circle):has(title), path[stroke-linecap]';
  expect(await page.locator('figure > svg', { has: page.locator(marks) }).count()).toBe(
    drawings.length,
  );
  for (const svg of drawings)
    expect(svg.replace(/base64,[^"]*/, '')).not.toMatch(/NaN|undefined|Infinity/);
});
