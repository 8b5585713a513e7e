// The paths of the files in a result folder.
import { join } from 'node:path';

export function journalDirOf(dir: string): string {
  return join(dir, 'journal');
}

export function startedCampaignPath(dir: string): string {
  return join(journalDirOf(dir), 'campaign.json');
}

export function manifestPath(dir: string): string {
  return join(dir, 'manifest.json');
}

export function reportPath(dir: string): string {
  return join(dir, 'report.html');
}

export function accessPath(dir: string): string {
  return join(dir, 'access.json');
}
