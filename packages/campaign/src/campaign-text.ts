// Writes a campaign as YAML.
import { Document, isScalar, visit } from 'yaml';
import type { CampaignSpec } from './campaign.js';

/** A mapping in a list, such as one case or one flow, stands on one line up to this many keys. */
const MOST_KEYS_ON_ONE_LINE: number = 5;

/** The text of a campaign file that gives exactly this campaign when it is read. */
export function campaignText({ analysis, ...rest }: CampaignSpec): string {
  // A fit's `observe` is also kept with the definition, and is written only once.
  if ('fit' in rest)
    rest.definition = Object.fromEntries(
      Object.entries(rest.definition ?? {}).filter(([key]) => key !== 'observe'),
    );
  const document = new Document(Object.keys(analysis).length > 0 ? { ...rest, analysis } : rest, {
    aliasDuplicateObjects: false,
  });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
    Map(key, node) {
      const isListItem = typeof key === 'number';
      node.flow = isListItem && node.items.length <= MOST_KEYS_ON_ONE_LINE;
    },
    // The key `definition` holds a model's stocks and flows. Its values are kept as text, because a
    // rate may be a formula as well as a number. Write `rate: 0.5` and not `rate: "0.5"`: both are
    // read back as the same text.
    Scalar(_, node, path) {
      const isInDefinition = path.some(
        (step) => 'key' in step && String(step.key) === 'definition',
      );
      const { value } = node;
      if (!isInDefinition || typeof value !== 'string') return;
      if (value === 'true' || value === 'false') node.value = value === 'true';
      else if (String(Number(value)) === value && Number.isFinite(Number(value)))
        node.value = Number(value);
    },
  });
  return document.toString({ lineWidth: 150, flowCollectionPadding: false });
}
