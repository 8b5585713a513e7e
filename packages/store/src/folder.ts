import { mkdirSync, rmSync } from 'node:fs';
import { causeOf, EpisweepError, systemCodeOf } from '@episweep/core';
import type { Campaign } from '@episweep/core/campaign';
import {
  columnsOf,
  completionOf,
  DERIVED_TABLES,
  paced,
  type Study,
  tabulate,
} from '@episweep/core/study';
import { draftOf, syncFolder, toJson, writeFailure, writeWhole } from './files.js';
import { inputPath, keepInput } from './inputs.js';
import { JournalWriter } from './journal-writer.js';
import {
  accessPath,
  checkOutputFolder,
  headingPath,
  journalDirOf,
  manifestPath,
} from './layout.js';
import { Lock } from './lock.js';
import { FORMAT_VERSION, type Heading, type Manifest } from './manifest.js';
import { type Progress, removeProgress, writeProgress } from './progress.js';
import { Snapshots } from './snapshots.js';
import { tablePath } from './table-reader.js';
import { TableWriter } from './table-writer.js';

/** A result folder, held for writing. */
export class ResultFolder {
  private reporting: Promise<void> | undefined;

  private constructor(
    readonly dir: string,
    private readonly campaign: Campaign,
    private readonly heading: Heading,
    private readonly lock: Lock,
    readonly writer: JournalWriter,
    readonly snapshots: Snapshots,
  ) {}

  static async open(
    dir: string,
    campaign: Campaign,
    softwareVersion: string,
  ): Promise<ResultFolder> {
    const { model, spec, inputs } = campaign;
    checkOutputFolder(dir, model.name);
    const journalDir = journalDirOf(dir);
    try {
      mkdirSync(journalDir, { recursive: true });
    } catch (error) {
      throw new EpisweepError('input', `cannot create ${dir}: ${causeOf(error)}`, { cause: error });
    }
    const heading: Heading = {
      format: FORMAT_VERSION,
      software: { name: 'episweep', version: softwareVersion, node: process.versions.node },
      model: { name: model.name, version: model.version },
      campaign: spec,
      inputs: inputs.map(({ name, sha256, bytes }) => ({ name, sha256, bytes })),
    };
    let lock: Lock | undefined;
    try {
      lock = await Lock.acquire(journalDir);
      await removeProgress(journalDir);
      writeWhole(headingPath(dir), toJson(heading));
      for (const input of inputs) await keepInput(journalDir, input);
      const writer = await JournalWriter.open(journalDir, lock);
      return new ResultFolder(
        dir,
        campaign,
        heading,
        lock,
        writer,
        await Snapshots.open(journalDir),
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
   * Leaves word for `status`, unless the last word is still on its way to a slow disk. Throws if the
   * folder has been taken over.
   */
  report(progress: Progress): void {
    this.lock.assertHeld();
    this.reporting ??= writeProgress(journalDirOf(this.dir), progress).then(() => {
      this.reporting = undefined;
    });
  }

  /** Derives the tables from the journal. The old ones stay until all the new ones are written. */
  async writeTables(study: Study, signal: AbortSignal): Promise<Manifest> {
    const { dir, campaign } = this;
    const writers = new Map<string, TableWriter>();
    try {
      const writerOf = (table: string): TableWriter => {
        const writer =
          writers.get(table) ?? new TableWriter(tablePath(dir, table), columnsOf(campaign, table));
        writers.set(table, writer);
        return writer;
      };
      writerOf('points');
      const { cpuSeconds, warnings } = await paced(
        tabulate(study, this.writer.journal),
        signal,
        (rows) => writerOf(rows.table).append(rows),
      );
      const round = study.asked();
      const { replicasDone } = completionOf(round, this.writer.journal);
      const { blocks, blocksDone } = completionOf(study.everything(), this.writer.journal);
      const manifest: Manifest = {
        ...this.heading,
        complete: blocksDone === blocks,
        points: round.length,
        replicas: replicasDone,
        cpu_seconds: Math.round(1000 * cpuSeconds) / 1000,
        tables: Object.fromEntries(
          Array.from(writers, ([name, writer]) => [name, writer.finish()]),
        ),
        warnings,
      };
      this.publish(manifest, writers);
      return manifest;
    } catch (error) {
      throw systemCodeOf(error) && !signal.aborted
        ? writeFailure(`the tables in ${dir}`, error)
        : error;
    } finally {
      for (const writer of writers.values()) writer.close();
    }
  }

  async close(): Promise<void> {
    await this.writer.close();
    await this.snapshots.settle();
    await this.reporting;
    await removeProgress(journalDirOf(this.dir));
    this.lock.release();
  }

  private publish(manifest: Manifest, writers: Map<string, TableWriter>): void {
    const { dir } = this;
    this.lock.assertHeld();
    for (const table of [...Object.keys(this.campaign.model.tables), ...DERIVED_TABLES]) {
      if (!writers.has(table)) rmSync(tablePath(dir, table), { force: true });
    }
    for (const writer of writers.values()) writer.publish();
    writeWhole(manifestPath(dir), toJson(manifest));
    // People share finished folders.
    for (const path of [accessPath(dir), draftOf(accessPath(dir))]) rmSync(path, { force: true });
    syncFolder(dir);
  }
}
