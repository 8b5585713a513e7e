// Reads the command's `--set KEY=VALUE` options, which replace values of the campaign file.
import { type Field, type Model, quote, refuse, suggest } from '@episweep/model';
import { analysisNames } from './analysis-keys.js';
import { KEEP_KEYS } from './keep.js';
import type { CampaignKey } from './study-key.js';
import { parseYaml } from './yaml.js';

/** What `--set` changes, by the section of the campaign that each key belongs to: `top`, `parameters`, `analysis` or a key such as `search`. */
export type Overrides = Readonly<Record<string, Map<string, Field>>>;

/** Reads `KEY=VALUE` settings. A key is a bare name, or has its section in front: `parameters.c`. A bare name that several sections have belongs to the first. */
export function readOverrides(
  settings: readonly string[],
  model: Model,
  keysWithSections: readonly CampaignKey[],
): Overrides {
  const sections: (readonly [string, readonly string[]])[] = [
    ['top', ['seed', 'replicas']],
    ['parameters', Object.keys(model.parameters)],
    ['analysis', analysisNames(model)],
    ...keysWithSections.map(({ name, keys }) => [name, keys] as const),
    ['keep', ['keep', ...Object.keys(KEEP_KEYS)]],
  ];
  const overrides = Object.fromEntries(
    sections.map(([section]) => [section, new Map<string, Field>()]),
  );
  const prefix = new RegExp(`^(${Object.keys(overrides).slice(1).join('|')})\\.`);
  for (const setting of settings) {
    const place = `--set ${setting}`;
    const [, key, text] = /^\s*([^=]+?)\s*=(.*)$/s.exec(setting) ?? [];
    if (key === undefined) refuse({ place }, 'write KEY=VALUE, as in --set replicas=1000');
    const name = key.replace(prefix, '');
    const found = sections.find(
      ([section, names]) => names.includes(name) && [name, `${section}.${name}`].includes(key),
    );
    if (!found) {
      const valid = [...new Set(sections.flatMap(([, names]) => names))];
      refuse({ place }, `unknown key ${quote(key)}. ${suggest(name, valid)}`);
    }
    overrides[found[0]].set(name, { place, value: parseYaml(text, () => place) });
  }
  return overrides;
}
