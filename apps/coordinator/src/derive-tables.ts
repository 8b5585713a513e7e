import { rmSync, statSync } from 'node:fs';
import { type BlockStore, systemCodeOf } from '@episweep/model';
import {
  type StartedCampaign,
  type Manifest,
  type Progress,
  reportPath,
  tablePath,
  TableWriter,
  writeFailure,
} from '@episweep/store';
import {
  completionOf,
  type Conclusion,
  type Estimator,
  isFinished,
  tablesOf,
  tabulate,
} from '@episweep/study';

interface TableOptions {
  readonly signal?: AbortSignal;
  readonly beforePublish?: (manifest: Manifest) => void;
  readonly onProgress?: (progress: Progress['tables']) => void;
}

/**
 * Writes the tables of the finished blocks into a folder. The old tables stay until all the new
 * ones are written and `beforePublish` has returned.
 */
export async function deriveTables(
  dir: string,
  started: StartedCampaign,
  conclusion: Conclusion,
  { journal, estimator }: { journal: BlockStore; estimator: Estimator },
  { signal, beforePublish, onProgress }: TableOptions = {},
): Promise<Manifest> {
  const { campaign, kind, points, computations } = conclusion;
  const columns = tablesOf(campaign, kind, points);
  const writers = new Map<string, TableWriter>();
  try {
    const writerOf = (table: string): TableWriter => {
      const writer = writers.get(table) ?? new TableWriter(tablePath(dir, table), columns[table]);
      writers.set(table, writer);
      return writer;
    };
    writerOf('points');
    let pointsDone = 0;
    onProgress?.({ points: points.length, pointsDone });
    const { cpuSeconds, warnings, notes, keptExample } = await tabulate(
      conclusion,
      journal,
      estimator,
      (rows) => {
        if (rows.table === 'points')
          onProgress?.({ points: points.length, pointsDone: ++pointsDone });
        return writerOf(rows.table).appendInSteps(rows);
      },
      signal,
    );
    const manifest: Manifest = {
      ...started,
      complete: isFinished(points, journal) && isFinished(computations, journal),
      points: points.length,
      replicas: completionOf(points, journal).replicasDone,
      cpu_seconds: Math.round(1000 * cpuSeconds) / 1000,
      tables: Object.fromEntries(
        Object.keys(columns)
          .filter((name) => writers.has(name))
          .map((name) => [name, writerOf(name).finish()]),
      ),
      warnings,
      ...(notes.length > 0 && { notes }),
      ...(keptExample && { kept_example: keptExample }),
    };
    beforePublish?.(manifest);
    // If this process is stopped before it writes the new report, the old one must not pass for it.
    if (statSync(reportPath(dir), { throwIfNoEntry: false })?.isFile()) rmSync(reportPath(dir));
    for (const writer of writers.values()) writer.publish();
    return manifest;
  } catch (error) {
    const isDiskError = systemCodeOf(error) && !signal?.aborted;
    throw isDiskError ? writeFailure(`the tables in ${dir}`, error) : error;
  } finally {
    for (const writer of writers.values()) writer.close();
  }
}
