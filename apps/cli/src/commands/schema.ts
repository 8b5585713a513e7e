import { campaignSchema } from '@episweep/core/campaign';
import { catalogue } from '../catalogue.js';
import { printLines } from '../terminal/output.js';

export function schema(): Promise<void> {
  return printLines([JSON.stringify(campaignSchema(catalogue))]);
}
