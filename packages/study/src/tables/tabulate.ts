// Turns the estimates of a study's points into the rows of all tables, and gathers the warnings. A
// point is one value for each parameter, and a block is a fixed number of its replicas. Error bars
// come from leaving out one group of blocks at a time.
import type { Campaign, KeptExample } from '@episweep/campaign';
import {
  type BlockStore,
  jackknifeShifts,
  mapValues,
  readFirstBlock,
  type Model,
  type TableColumn,
  type TableRows,
} from '@episweep/model';
import type { RowReader } from '../analyses/analysis.js';
import { analysesOf } from '../analyses/kinds.js';
import {
  type EstimateOptions,
  type PointEstimate,
  simulatedPointOf,
} from '../estimates/estimate.js';
import { stretchesOf } from '../estimates/merge-blocks.js';
import { keptTablesOf } from '../kept/columns.js';
import { KeptRows } from '../kept/rows.js';
import type { Conclusion } from '../loop.js';
import type { BlockRequest, Round } from '../requests.js';
import type { PointReader, RowSteps, StudyKind, TableContext } from '../study.js';
import { ColumnDoubts } from './column-doubts.js';
import { parameterColumns, resultColumns } from './columns.js';
import { Realisations } from './realisations.js';
import { Warnings } from './warnings.js';

/** With fewer groups of blocks, an error bar is itself uncertain by more than a quarter. */
const FEW_GROUPS: number = 8;

/**
 * A point that a search only passed through gets no error with fewer groups than this. Such points
 * get no warnings, and the error might be far off.
 */
const ROUGH_GROUPS: number = 4;

export interface TablesSummary {
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  readonly keptExample?: KeptExample;
  /** The CPU time of the blocks and computations that the tables hold. */
  readonly cpuSeconds: number;
}

/** The columns of every table that a campaign may write. Those of single replicas depend on the `points`. */
export function tablesOf(
  campaign: Campaign,
  kind: StudyKind,
  points: Round = [],
): Record<string, readonly TableColumn[]> {
  const { model } = campaign;
  const analyses = [...analysesOf(campaign, kind).values()];
  return {
    ...mapValues(model.tables, (_, table) => [
      ...parameterColumns(campaign),
      ...resultColumns(model, table),
      ...((table === 'points' && kind.addedColumns?.columns) || []),
    ]),
    ...kind.tables(campaign),
    ...Object.fromEntries(analyses.flatMap(({ tables }) => Object.entries(tables))),
    ...keptTablesOf(campaign, points),
  };
}

/**
 * Makes the rows of all tables. It is given the points one by one, in the order of the rows, so
 * that no point need stay in memory for long.
 */
export class Tabulation {
  readonly estimateOptions: EstimateOptions;
  private readonly context: TableContext;
  private readonly pointReaders: readonly PointReader[];
  private readonly analyses: readonly { readonly reader: RowReader; readonly source: string }[];
  /** Only for a user's own model. */
  private readonly doubts: ColumnDoubts | undefined;
  private readonly keptRows: KeptRows;
  private cpuSeconds: number = 0;

  /** `isSubstrateRandom` matters only for a model that has no parameter to number its realisations. */
  constructor(
    private readonly conclusion: Conclusion,
    private readonly store: BlockStore,
    isSubstrateRandom: boolean,
  ) {
    const { campaign, kind, results } = conclusion;
    this.estimateOptions = {
      analysis: campaign.spec.analysis,
      wantsWarnings: !kind.hasRoughPoints,
    };
    this.context = {
      warnings: new Warnings(campaign.points),
      realisations: new Realisations(campaign, isSubstrateRandom),
      resultOf: ({ key }) => mapValues(readFirstBlock(store, key)?.tally ?? {}, ([value]) => value),
    };
    this.keptRows = new KeptRows(campaign, store, this.context.warnings);
    this.pointReaders = results.filter((own) => 'addPoint' in own);
    this.doubts =
      campaign.model.module &&
      new ColumnDoubts(
        campaign.model.tables.points,
        campaign.model.module.isProgram ? '{seed}' : undefined,
      );
    this.analyses = Array.from(analysesOf(campaign, kind).values(), (analysis) => ({
      reader: analysis.start(this.context),
      source: analysis.source,
    }));
  }

  /** The rows of the next point. Its estimate is undefined if it has no finished block. */
  *add(request: BlockRequest, estimate: PointEstimate | undefined): RowSteps {
    const { campaign, kind } = this.conclusion;
    const { point } = request;
    const isAnalysed = this.analyses.some(({ source }) => source === 'points');
    const simulatedPoint =
      estimate && (isAnalysed || kind.addedColumns || this.pointReaders.length > 0)
        ? simulatedPointOf(campaign.model, request, estimate)
        : undefined;
    for (const result of this.pointReaders)
      yield* this.withAnalyses(result.addPoint?.(request, simulatedPoint, this.context) ?? []);
    if (isAnalysed)
      this.analyse(
        'points',
        Object.assign({}, point, estimate?.estimates),
        simulatedPoint && { point, noiseShifts: jackknifeShifts([simulatedPoint], ([own]) => own) },
      );
    const added = kind.addedColumns?.values(campaign, request, simulatedPoint, this.context);
    if (!estimate) {
      yield { table: 'points', length: 1, columns: { ...point, replicas: 0, ...added } };
      return;
    }
    yield* this.modelRows(request, estimate, added);
    if (request.kept.length > 0) yield* this.keptRows.of(request, estimate);
    this.doubts?.add(estimate);
    this.cpuSeconds += estimate.cpuSeconds;
    if (!kind.hasRoughPoints) this.warnOfPoint(request, estimate);
  }

  /** The rows that follow the last point. */
  *finish(): RowSteps {
    const { store, conclusion } = this;
    for (const result of conclusion.results) yield* this.withAnalyses(result.rows(this.context));
    for (const { reader } of this.analyses) yield* reader.rows();
    for (const { key } of conclusion.computations) {
      this.cpuSeconds += readFirstBlock(store, key)?.cpuSeconds ?? 0;
      yield undefined;
    }
  }

  summary(): TablesSummary {
    const { notes = [], warnings = [] } = this.conclusion.campaign.remarks ?? {};
    return {
      warnings: [...warnings, ...this.context.warnings.lines(), ...(this.doubts?.warnings() ?? [])],
      notes: [...notes, ...this.keptRows.modeNote.lines()],
      keptExample: this.keptRows.example,
      cpuSeconds: this.cpuSeconds,
    };
  }

  private *modelRows(
    { point }: BlockRequest,
    { tables, replicas, leftOut }: PointEstimate,
    added: TableRows['fixed'],
  ): Generator<TableRows, void> {
    const { campaign, kind } = this.conclusion;
    const hidesErrors = kind.hasRoughPoints && leftOut.length < ROUGH_GROUPS;
    const fixed = { ...point, replicas };
    for (const [table, rows] of Object.entries(tables)) {
      const columns = hidesErrors
        ? Object.fromEntries(
            Object.entries(rows).filter(([name]) => name in campaign.model.tables[table]),
          )
        : rows;
      yield {
        table,
        length: Object.values(rows)[0].length,
        columns,
        fixed: added && table === 'points' ? { ...fixed, ...added } : fixed,
      };
    }
  }

  private warnOfPoint(request: BlockRequest, { leftOut, warnings }: PointEstimate): void {
    const { model } = this.conclusion.campaign;
    const isNoisy = !model.isExact?.(request.parameters);
    for (const message of [
      isNoisy && leftOut.length < FEW_GROUPS && fewBlocksWarning(leftOut.length, request, model),
      isNoisy && this.context.realisations.warningFor(request.point),
      ...warnings,
    ]) {
      if (message) this.context.warnings.add(message, 'point', request.point);
    }
  }

  /** Passes a study's rows on, and shows them to the analyses. */
  private *withAnalyses(steps: RowSteps): RowSteps {
    for (const rows of steps) {
      if (rows) this.analyse(rows.table, rows.columns, rows.noise);
      yield rows;
    }
  }

  private analyse(table: string, ...row: Parameters<RowReader['add']>): void {
    for (const { reader, source } of this.analyses)
      if (source === table) reader.add(...row);
      else reader.addOther?.(table, row[0]);
  }
}

/** The warning for a point with too few groups of blocks for good error bars. */
function fewBlocksWarning(
  groups: number,
  { replicasPerBlock, parameters }: BlockRequest,
  model: Model,
): string {
  const effect =
    groups === 0 ? 'one block gives no error bars' : 'so few blocks give rough error bars';
  const stretches = stretchesOf(model, parameters);
  const otherwise =
    model.stretches && model.stretches > stretches
      ? `, or give each array of the tally ${model.stretches} sums, one for each stretch`
      : '';
  return `${effect}; use ${Math.ceil(FEW_GROUPS / stretches) * replicasPerBlock} replicas or more${otherwise}`;
}
