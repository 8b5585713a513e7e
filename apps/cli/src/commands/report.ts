import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { completionOf, paced, Study } from '@episweep/core/study';
import {
  campaignAsRun,
  campaignIn,
  canRebuild,
  deriveTables,
  inspectFolder,
  Journal,
  journalDirOf,
  versionChange,
} from '@episweep/store';
import { catalogueWith } from '../read-campaign.js';
import { printLines, warn } from '../terminal/output.js';
import { formatCount } from '../terminal/quantities.js';
import { writeReport } from '../write-report.js';

export async function report(dir: string, modelPath: string | undefined): Promise<void> {
  const { heading, manifest, ended } = await inspectFolder(dir);
  const catalogue = catalogueWith(modelPath);
  if (ended && manifest) {
    const entry = catalogue.find(
      ({ name, version }) => name === heading.model.name && version === heading.model.version,
    );
    const model =
      entry && !('define' in entry) && canRebuild(heading, catalogue) ? entry : undefined;
    return printLines([await writeReport(dir, { dir, manifest, model })]);
  }

  // The tables so far go elsewhere, because a run may be holding the folder.
  const campaign = campaignIn(dir, heading, catalogue);
  const change = versionChange(heading, campaign.model.version);
  if (change) warn(`${dir} cannot be resumed, only computed again: ${change}`);
  const scratch = mkdtempSync(join(tmpdir(), 'episweep-'));
  const journal = await Journal.open(journalDirOf(dir));
  try {
    const study = new Study(campaignAsRun(campaign, heading));
    await paced(study.replay(journal));
    const soFar = await deriveTables(scratch, heading, study, journal);
    const { replicas, replicasDone } = completionOf(study.asked(), journal);
    const progress = campaign.spec.search
      ? `${study.searches.filter(({ verdict }) => verdict).length} of ${study.searches.length} cells are done`
      : `${formatCount(replicasDone)} of its ${formatCount(replicas)} replicas are done`;
    await printLines([
      await writeReport(dir, {
        dir: scratch,
        manifest: soFar,
        model: change ? undefined : campaign.model,
        unfinished: progress,
      }),
    ]);
  } finally {
    await journal.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
