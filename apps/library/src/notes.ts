import { campaignIn, canRebuild, type Manifest } from '@episweep/store';
import { outlineOf } from '@episweep/study';

/**
 * Returns the manifest with the notes that explain the campaign's main result. A folder from an
 * older release has none, so there they are taken from the built-in model.
 */
export async function withNotes(dir: string, manifest: Manifest): Promise<Manifest> {
  if (manifest.outline.notes || manifest.campaign.definition) return manifest;
  const { catalogue } = await import('./catalogue.js');
  if (!canRebuild(manifest, catalogue)) return manifest;
  const { answerTitle, notes } = outlineOf(campaignIn(dir, manifest, catalogue));
  return { ...manifest, outline: { ...manifest.outline, answerTitle, notes } };
}
