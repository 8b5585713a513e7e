import type { Model } from '../model.js';
import { quote, suggest } from '../names.js';
import { type Field, refuse } from './entry.js';
import { SEARCH_KEYS } from './search.js';
import { parseYaml } from './yaml.js';

/** What `--set` changes, by the section of the campaign that each key belongs to. */
export interface Overrides {
  readonly top: Map<string, Field>;
  readonly parameters: Map<string, Field>;
  readonly analysis: Map<string, Field>;
  readonly search: Map<string, Field>;
}

/** Reads `KEY=VALUE` settings. A key is a bare name, or has its section in front: `parameters.c`. */
export function readOverrides(settings: readonly string[], model: Model): Overrides {
  const overrides: Overrides = {
    top: new Map(),
    parameters: new Map(),
    analysis: new Map(),
    search: new Map(),
  };
  const sections: [keyof Overrides, readonly string[]][] = [
    ['top', ['seed', 'replicas']],
    ['parameters', Object.keys(model.parameters)],
    ['analysis', [...Object.keys(model.analysis), 'scaling']],
    ['search', SEARCH_KEYS],
  ];
  for (const setting of settings) {
    const place = `--set ${setting}`;
    const [, key, text] = /^\s*([^=]+?)\s*=(.*)$/s.exec(setting) ?? [];
    if (key === undefined) refuse({ place }, 'write KEY=VALUE, as in --set replicas=1000');
    const name = key.replace(/^(parameters|analysis|search)\./, '');
    const found = sections.find(
      ([section, names]) => names.includes(name) && [name, `${section}.${name}`].includes(key),
    );
    if (!found) {
      const valid = sections.flatMap(([, names]) => names);
      refuse({ place }, `unknown key ${quote(key)}. ${suggest(name, valid)}`);
    }
    overrides[found[0]].set(name, { place, value: parseYaml(text, () => place) });
  }
  return overrides;
}
