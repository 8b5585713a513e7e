// `episweep verify`: checks a result folder's hashes and checksums, and recomputes a sample of its
// blocks.
import { existsSync, readFileSync } from 'node:fs';
import { type Campaign, hashFile } from '@episweep/campaign';
import { catalogueWith } from '@episweep/library/user-models';
import { studySoFar } from '@episweep/library/study-so-far';
import { causeOf, describeValues, EpisweepError, formatCount, runShard } from '@episweep/model';
import {
  campaignAsRun,
  campaignIn,
  canRebuild,
  type FolderState,
  holdsInput,
  inspectFolder,
  Journal,
  journalDirOf,
  tablePath,
  versionChange,
} from '@episweep/store';
import { type BlockRequest, completionOf, type Round } from '@episweep/study';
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
    await journal.close();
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
    const { length } = journal.damage;
    yield length > 0
      ? { status: 'BAD', text: `the journal is damaged in ${formatCount(length, 'place')}` }
      : { status: 'ok', text: "the journal's checksums are sound" };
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
    ...computations.filter(({ key }) => journal.damage.length > 0 || journal.has(key, 0)),
  ];
  const { blocks, blocksDone } = completionOf(round, journal);
  const sound = `the journal holds ${formatCount(blocksDone)} of ${formatCount(blocks, 'block')} with sound checksums`;
  const hasLostBlocks = blocksDone < blocks && (complete || journal.damage.length > 0);
  yield hasLostBlocks
    ? { status: 'BAD', text: `${sound}. Run the campaign again to compute the rest.` }
    : { status: 'ok', text: sound };

  const change = versionChange(started, campaign.model.version);
  if (change) {
    yield { status: 'note', text: `nothing is recomputed: ${change}` };
  } else if (lostInputs.length === 0) {
    for (const [request, block] of evenSample(round, journal, blocksDone, sample))
      yield recompute(campaign, journal, request, block);
  }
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

/** `count` of the `total` finished blocks, evenly spread over the points. */
function* evenSample(
  round: Round,
  journal: Journal,
  total: number,
  count: number,
): Generator<[BlockRequest, number]> {
  let seen = 0;
  for (const request of round) {
    for (let block = 0; block < request.blocks; block++) {
      if (!journal.has(request.key, block)) continue;
      // Take a block each time that the rounded share of the sample goes up by one.
      if (Math.round((seen * count) / total) < Math.round((++seen * count) / total))
        yield [request, block];
    }
  }
}

function recompute(
  { model, spec, inputs }: Campaign,
  journal: Journal,
  request: BlockRequest,
  block: number,
): Finding {
  const shard = { points: [request.parameters], firstBlock: block, blockCount: 1 };
  const [{ tally }] = runShard(model, spec.seed, shard, {
    readInput: (hash) => readFileSync(inputs.find(({ sha256 }) => sha256 === hash)?.path ?? ''),
  });
  const name = `${request.isComputation ? 'a result without noise' : `block ${block}`} of ${describeValues(request.point)}`;
  const storedTally = journal.read(request.key, block).tally;
  // The tallies are compared by value, because the bits of a NaN differ between processors.
  const isSame = ([key, values]: [string, Float64Array]): boolean =>
    storedTally[key]?.length === values.length &&
    values.every((value, i) => Object.is(value, storedTally[key][i]));
  if (Object.entries(tally).every(isSame)) {
    return { status: 'ok', text: `${name} gives the same bytes again` };
  }
  return {
    status: 'BAD',
    text: `${name} gives other bytes here. ${model.module ? 'The model may use chance other than its stream, or keep a state, or a worker' : 'A worker'} may be faulty: run the campaign in a new folder.`,
  };
}
