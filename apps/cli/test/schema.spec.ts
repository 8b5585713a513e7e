import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { campaignText } from '@episweep/campaign';
import { catalogue } from '@episweep/library/catalogue';
import { readCampaign } from '@episweep/library/read-campaign';
import { campaignSchema } from '@episweep/study';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { ROOT, succeed } from './command.js';

const accepts = new Ajv({ strictTypes: false, strictRequired: false }).compile(
  JSON.parse(JSON.stringify(campaignSchema(catalogue))),
);
const warn = (message) => expect.fail(message);
// Reading a network file tells what it holds, and nothing else has anything to tell.
const tell = (message) => expect(message).toMatch(/: read \d+ nodes and /);

it.each(readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.yaml')))(
  'reads the example %s, as the schema does, and writes it back as the same campaign',
  (name) => {
    const path = join(ROOT, 'examples', name);
    expect(accepts(parse(readFileSync(path, 'utf8'))), JSON.stringify(accepts.errors)).toBe(true);
    const { spec, model, points } = readCampaign(path, [], { warn, tell });
    const text = campaignText(spec);
    expect(accepts(parse(text))).toBe(true);
    const again = readCampaign(path, [], { warn, tell }, text);
    expect([again.spec, again.model.sha256, again.points.length]).toEqual([
      spec,
      model.sha256,
      points.length,
    ]);
  },
);

it.each([
  'model: sir-spredaing',
  'model: sir-spreading\nparameters: { c: 0.2, mobilty: 0.1 }',
  'model: sir-spreading\nparameters: { c: [0.2, 1.5] }',
  'model: sir-spreading\nparameters: { c: "0,2" }',
  'model: sir-spreading\ncases: [{ c: { from: 0.1, stop: 0.2 } }]',
  'model: sir-spreading\nsearch: { between: [0.1, 0.2], tolerance: 1%, method: best }',
  'model: sis-network\nparameters: { lambda: 0.1, diffusion: fast }',
  'model: compartments',
  'model: compartments\ndefinition: { stocks: { S: 1 }, flows: [{ from: S }] }',
  'model: compartments\ndefinition: sir\nparameters: { solver: euler }',
  'model: compartments\ndefinition: sir\nanalysis: { peaks: { height: 1 } }',
])('refuses %j, as the command does', (text) => {
  expect(accepts(parse(text))).toBe(false);
  expect(() => readCampaign('c.yaml', [], { warn, tell: warn }, text)).toThrow('c.yaml');
});

it('ships the schema that the command prints', async () => {
  expect((await succeed(ROOT, 'schema')).stdout).toBe(
    readFileSync(join(ROOT, 'campaign.schema.json'), 'utf8'),
  );
});
