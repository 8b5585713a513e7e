// Writes a campaign as YAML.
import { Document, isScalar, visit } from 'yaml';
import type { CampaignSpec } from './campaign.js';

/** The most that a list or a mapping of plain values may hold and still stand on one line. */
const ONE_LINE: number = 5;

/** The text of a campaign file that gives exactly this campaign when it is read. */
export function campaignText({ analysis, ...rest }: CampaignSpec): string {
  const document = new Document(Object.keys(analysis).length > 0 ? { ...rest, analysis } : rest, {
    aliasDuplicateObjects: false,
  });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
    Map(key, node) {
      node.flow = typeof key === 'number' && node.items.length <= ONE_LINE;
    },
    // A definition holds its numbers and booleans as text. They are written without quotation
    // marks, since they are read back as text anyway.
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
