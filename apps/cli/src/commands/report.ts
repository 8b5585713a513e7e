// `episweep report`: writes the HTML report of a finished or unfinished campaign.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deriveTables } from '@episweep/coordinator/derive-tables';
import { catalogueWith } from '@episweep/library/user-models';
import { studySoFar } from '@episweep/library/study-so-far';
import { writeReport } from '@episweep/library/write-report';
import { formatCount } from '@episweep/model';
import {
  blocksLostTo,
  campaignAsRun,
  campaignIn,
  canRebuild,
  inspectFolder,
  Journal,
  journalDirOf,
  versionChange,
} from '@episweep/store';
import { printLines, warn } from '../terminal/output.js';

export async function report(dir: string, modelPath: string | undefined): Promise<void> {
  const { started, manifest, ended } = await inspectFolder(dir);
  const catalogue = catalogueWith(modelPath);
  if (ended && manifest) {
    const entry = catalogue.find(
      ({ name, version }) => name === started.model.name && version === started.model.version,
    );
    const model =
      entry && !('define' in entry) && canRebuild(started, catalogue) ? entry : undefined;
    return printLines([await writeReport(dir, { dir, manifest, model })]);
  }

  // The tables of an unfinished campaign go to a temporary folder, because a run may hold the
  // result folder's lock.
  const campaign = campaignIn(dir, started, catalogue);
  const change = blocksLostTo(campaign, started) && versionChange(started, campaign.model.version);
  if (change) warn(`${dir} cannot be resumed, only computed again: ${change}`);
  const scratch = mkdtempSync(join(tmpdir(), 'episweep-'));
  const journal = await Journal.open(journalDirOf(dir));
  try {
    const { conclusion, estimator, replicas, replicasDone, parts } = await studySoFar(
      campaignAsRun(campaign, started),
      journal,
    );
    const soFar = await deriveTables(scratch, started, conclusion, { journal, estimator });
    const progress = parts
      ? `${parts.done} of ${parts.count} ${parts.noun}s are done`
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
    journal.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
