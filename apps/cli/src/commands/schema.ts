// `episweep schema`: prints the JSON Schema of campaign files.
import { catalogue } from '@episweep/library/catalogue';
import { campaignSchema } from '@episweep/study';
import { printLines } from '../terminal/output.js';

export function schema(): Promise<void> {
  return printLines([JSON.stringify(campaignSchema(catalogue))]);
}
