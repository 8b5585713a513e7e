import { mkdirSync, rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Campaign, Outline } from '@episweep/campaign';
import { causeOf, EpisweepError } from '@episweep/model';
import { draftOf, syncFolder, toJson, writeFailure, writeWhole } from './files.js';
import { inputPath, keepInput } from './inputs.js';
import { JournalWriter } from './journal-writer.js';
import { checkOutputFolder, isSameCampaign } from './inspect.js';
import { accessPath, journalDirOf, manifestPath, startedCampaignPath } from './layout.js';
import { blocksLostTo, methodChange, sourceChange, versionChange } from './rebuild-campaign.js';
import { Lock } from './lock.js';
import { FORMAT_VERSION, type StartedCampaign, type Manifest, readManifest } from './manifest.js';
import { gistOf, type Progress, removeProgress, stopProgress, writeProgress } from './progress.js';
import { Snapshots } from './snapshots.js';
import { tablePath } from './table-reader.js';

/** Progress in which only the times have changed is saved this often. */
const UNCHANGED_MS: number = 5000;

/**
 * A result folder that this process has locked for writing, with its journal and snapshots open.
 */
export class ResultFolder {
  private progressWrite: Promise<void> | undefined;
  private savedProgress: { readonly gist: string; readonly atMs: number } | undefined;
  private hasTables: boolean = false;

  private constructor(
    readonly dir: string,
    private readonly campaign: Campaign,
    readonly started: StartedCampaign,
    private readonly lock: Lock,
    readonly writer: JournalWriter,
    readonly snapshots: Snapshots,
    /** A message for the user, if the blocks in the folder cannot be reused. */
    readonly notice: string | undefined,
  ) {}

  static async open(
    dir: string,
    campaign: Campaign,
    { outline, softwareVersion }: { outline: Outline; softwareVersion: string },
  ): Promise<ResultFolder> {
    const { model, spec, inputs } = campaign;
    const { name, version, sha256, blocksHash } = model;
    const earlier = checkOutputFolder(dir, name);
    const lost = earlier && blocksLostTo(campaign, earlier);
    const change =
      earlier && (lost ? versionChange(earlier, version) : sourceChange(earlier, model));
    const isSameStudy = earlier && isDeepStrictEqual(earlier.campaign, JSON.parse(toJson(spec)));
    const newMethod = isSameStudy ? methodChange(earlier, outline) : undefined;
    const journalDir = journalDirOf(dir);
    try {
      mkdirSync(journalDir, { recursive: true });
    } catch (error) {
      throw new EpisweepError('input', `cannot create ${dir}: ${causeOf(error)}`, { cause: error });
    }
    const started: StartedCampaign = {
      format: FORMAT_VERSION,
      software: { name: 'episweep', version: softwareVersion, node: process.versions.node },
      model: { name, version, sha256, blocksHash },
      campaign: spec,
      inputs: inputs.map(({ name, options, sha256, bytes }) => ({ name, options, sha256, bytes })),
      outline,
    };
    let lock: Lock | undefined;
    try {
      lock = await Lock.acquire(journalDir);
      const isResumed =
        earlier && isSameCampaign(earlier, JSON.parse(toJson(started)) as StartedCampaign);
      await (isResumed ? stopProgress(journalDir) : removeProgress(journalDir));
      writeWhole(startedCampaignPath(dir), toJson(started));
      for (const input of inputs) await keepInput(journalDir, input);
      const writer = await JournalWriter.open(journalDir, lock);
      return new ResultFolder(
        dir,
        campaign,
        started,
        lock,
        writer,
        await Snapshots.open(journalDir),
        change
          ? `${lost === 'some' ? 'Part' : 'All'} of ${dir} is computed again: ${change}.`
          : newMethod && `Most of ${dir} is computed again: ${newMethod}.`,
      );
    } catch (error) {
      lock?.release();
      throw writeFailure(journalDir, error);
    }
  }

  /** The folder's copy of one of the campaign's input files. */
  findInput(sha256: string): string | undefined {
    const input = this.campaign.inputs.find((candidate) => candidate.sha256 === sha256);
    return input && inputPath(journalDirOf(this.dir), input);
  }

  /**
   * Saves the progress for `episweep status`, unless the previous save is still being written to a
   * slow disk. Throws if another process has taken over the folder.
   */
  saveProgress(read: () => Progress | undefined): void {
    this.lock.assertHeld();
    const progress = this.progressWrite ? undefined : read();
    if (!progress) return;
    const [gist, atMs] = [gistOf(progress), performance.now()];
    if (gist === this.savedProgress?.gist && atMs - this.savedProgress.atMs < UNCHANGED_MS) return;
    this.savedProgress = { gist, atMs };
    this.progressWrite = writeProgress(journalDirOf(this.dir), progress).then(() => {
      this.progressWrite = undefined;
    });
  }

  /**
   * Replaces the tables and the manifest. `write` must call `beforePublish` just before it puts its
   * tables in place. Any table in `possible` that `write` did not produce belongs to an earlier
   * campaign, and is removed.
   */
  async replaceTables(
    possible: readonly string[],
    write: (beforePublish: (manifest: Manifest) => void) => Promise<Manifest>,
  ): Promise<Manifest> {
    const { dir } = this;
    const manifest = await write(({ tables }) => {
      this.lock.assertHeld();
      const earlier = Object.keys(readManifest(manifestPath(dir))?.tables ?? {});
      for (const table of [...earlier, ...possible])
        if (!Object.hasOwn(tables, table)) rmSync(tablePath(dir, table), { force: true });
    });
    writeWhole(manifestPath(dir), toJson(manifest));
    // The access file holds secrets, and people share finished folders.
    for (const path of [accessPath(dir), draftOf(accessPath(dir))]) rmSync(path, { force: true });
    syncFolder(dir);
    this.hasTables = true;
    return manifest;
  }

  async close(): Promise<void> {
    await this.writer.close();
    await this.snapshots.flush();
    await this.progressWrite;
    await (this.hasTables ? removeProgress : stopProgress)(journalDirOf(this.dir));
    this.lock.release();
  }
}
