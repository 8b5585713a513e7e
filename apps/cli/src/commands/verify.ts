// `episweep verify`: checks a result folder's hashes and checksums, and recomputes a sample of its
// blocks.
import { existsSync } from 'node:fs';
import { hashFile } from '@episweep/campaign';
import {
  AMPLE_SECONDS,
  chooseSample,
  describeSampled,
  givesSameTally,
} from '@episweep/library/recompute';
import { catalogueWith } from '@episweep/library/user-models';
import { studySoFar } from '@episweep/library/study-so-far';
import { causeOf, EpisweepError, formatCount, formatDuration } from '@episweep/model';
import {
  blocksLostTo,
  campaignAsRun,
  campaignIn,
  canRebuild,
  type FolderState,
  holdsInput,
  inspectFolder,
  Journal,
  journalDirOf,
  methodChange,
  tablePath,
  versionChange,
} from '@episweep/store';
import { blocksToRerun, completionOf, outlineOf } from '@episweep/study';
import { printLines } from '../terminal/output.js';

interface Finding {
  readonly status: 'ok' | 'note' | 'BAD';
  readonly text: string;
}

export async function verify(
  dir: string,
  sample: number,
  model: string | undefined,
): Promise<void> {
  const state = await inspectFolder(dir);
  const journal = await Journal.open(journalDirOf(dir));
  let failedChecks = 0;
  try {
    for await (const { status, text } of findings(dir, state, journal, sample, model)) {
      await printLines([`${status.padEnd(5)}${text}`]);
      if (status === 'BAD') failedChecks++;
    }
  } finally {
    journal.close();
  }
  if (failedChecks > 0)
    throw new EpisweepError('failure', `${dir} failed ${formatCount(failedChecks, 'check')}`);
}

async function* findings(
  dir: string,
  state: FolderState,
  journal: Journal,
  sample: number,
  modelPath: string | undefined,
): AsyncGenerator<Finding> {
  const { started, manifest, complete } = state;
  for (const [table, { sha256 }] of Object.entries(manifest?.tables ?? {}))
    yield checkTable(tablePath(dir, table), sha256);
  if (!existsSync(journalDirOf(dir))) {
    yield { status: 'note', text: 'the folder has no journal, so there are no blocks to check' };
    return;
  }

  const catalogue = catalogueWith(modelPath);
  if (modelPath === undefined && !canRebuild(started, catalogue)) {
    yield checkChecksums(journal);
    yield {
      status: 'note',
      text: `nothing is recomputed: name ${started.campaign.model} with --model for that`,
    };
    return;
  }
  const campaign = campaignIn(dir, started, catalogue);
  const lostInputs = campaign.inputs.filter((input) => !holdsInput(input.path, input));
  for (const { name, path } of lostInputs)
    yield { status: 'BAD', text: `${path}, the copy of ${name}, is missing or damaged` };
  const newMethod = methodChange(started, outlineOf(campaign));
  if (newMethod) {
    yield checkChecksums(journal);
    yield { status: 'note', text: `nothing is recomputed: ${newMethod}` };
    return;
  }
  for (const { path, start, length } of journal.damage) {
    yield {
      status: 'note',
      text: `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}`,
    };
  }

  const { points, computations } = (await studySoFar(campaignAsRun(campaign, started), journal))
    .conclusion;
  // An older release did not keep computations (results without noise) in the journal. So a missing
  // one counts as lost only if the journal is damaged.
  const round = [
    ...points,
    ...computations.filter(({ key }) => journal.damage.length > 0 || journal.count(key, 1) > 0),
  ];
  const { blocks, blocksDone } = completionOf(round, journal);
  const sound = `the journal holds ${formatCount(blocksDone)} of ${formatCount(blocks, 'block')} with sound checksums`;
  const hasLostBlocks = blocksDone < blocks && (complete || journal.damage.length > 0);
  yield hasLostBlocks
    ? { status: 'BAD', text: `${sound}. Run the campaign again to compute the rest.` }
    : { status: 'ok', text: sound };
  const unkept = points.reduce((sum, request) => sum + blocksToRerun(request, journal), 0);
  if (unkept > 0)
    yield {
      status: complete && journal.damage.length > 0 ? 'BAD' : 'note',
      text: `the journal lacks the kept replicas of ${formatCount(unkept, 'block')}. Run the campaign again to add them.`,
    };

  const change = blocksLostTo(campaign, started) && versionChange(started, campaign.model.version);
  if (change) {
    yield { status: 'note', text: `nothing is recomputed: ${change}` };
  } else if (lostInputs.length === 0) {
    const chosen = chooseSample(campaign.model, round, journal, sample);
    const seconds = chosen.reduce((sum, sampled) => sum + sampled.seconds, 0);
    if (campaign.model.cost && seconds > AMPLE_SECONDS)
      yield {
        status: 'note',
        text: `computing the sample takes about ${formatDuration(seconds)}; --sample 0 skips it`,
      };
    for (const sampled of chosen)
      yield givesSameTally(campaignAsRun(campaign, started), journal, sampled)
        ? { status: 'ok', text: `${describeSampled(sampled)} gives the same bytes again` }
        : {
            status: 'BAD',
            text: `${describeSampled(sampled)} gives other bytes here. ${campaign.model.module ? 'The model may use chance other than its stream, or keep a state, or a worker' : 'A worker'} may be faulty: run the campaign in a new folder.`,
          };
  }
}

function checkChecksums({ damage: { length } }: Journal): Finding {
  return length > 0
    ? { status: 'BAD', text: `the journal is damaged in ${formatCount(length, 'place')}` }
    : { status: 'ok', text: "the journal's checksums are sound" };
}

function checkTable(path: string, sha256: string): Finding {
  let fault: string | undefined;
  try {
    if (hashFile(path).sha256 !== sha256) fault = 'does not match its hash in the manifest';
  } catch (error) {
    fault = `cannot be read: ${causeOf(error)}`;
  }
  if (!fault) return { status: 'ok', text: `${path} matches its hash` };
  return { status: 'BAD', text: `${path} ${fault}. Run the campaign again to rewrite it.` };
}
