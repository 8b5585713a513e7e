// Reads the key `analysis` of a campaign file.
import {
  type Analysis,
  type Entry,
  type Field,
  fieldsOf,
  type Group,
  type Model,
  readValue,
  refuse,
  TRUTHS,
  type Value,
  type Warn,
} from '@episweep/model';
import { analysisKeys } from './analysis-keys.js';
import { readQuantiles, takesQuantiles } from './keep.js';
import { readSweep } from './sweep.js';

export function readAnalysis(fields: Map<string, Field>, model: Model, warn: Warn): Analysis {
  const analysis: Record<string, Analysis[string]> = {};
  for (const [name, key] of Object.entries(analysisKeys(model))) {
    const entry = fields.get(name)?.value;
    const value =
      key.type === 'group'
        ? entry && readGroup(entry, name, key, warn)
        : entry
          ? readValue(entry, name, key)
          : key.default;
    if (value !== undefined) analysis[name] = value;
  }
  const quantiles = takesQuantiles(model) && fields.get('quantiles');
  if (quantiles) analysis.quantiles = readQuantiles(quantiles.value);
  return analysis;
}

/**
 * Reads a key that has keys of its own, such as `peaks`. `true` asks for it with its defaults, and
 * `false` leaves it out.
 */
function readGroup(
  entry: Entry,
  name: string,
  { keys }: Group,
  warn: Warn,
): Analysis[string] | undefined {
  const truth = entry.kind === 'scalar' ? TRUTHS.get(entry.text.toLowerCase()) : undefined;
  if (truth === false) return undefined;
  const fields = fieldsOf(truth ? undefined : entry, name, Object.keys(keys));
  const values: Record<string, Value | number[]> = {};
  for (const [key, parameter] of Object.entries(keys)) {
    const field = fields.get(key);
    const value = !field
      ? parameter.default
      : parameter.isList
        ? (readSweep(field.value, key, parameter, warn).values() as number[]).sort((a, b) => a - b)
        : readValue(field.value, key, parameter);
    if (value !== undefined) values[key] = value;
    else if (!parameter.optional) refuse(entry, `${name} needs "${key}": ${parameter.description}`);
  }
  return values;
}
