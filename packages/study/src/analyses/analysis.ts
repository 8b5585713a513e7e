// An analysis fits the rows of several points at once, and so adds tables without simulating
// anything. A scaling fit is one kind of analysis. This file declares what a kind must provide.
import type { Campaign } from '@episweep/campaign';
import type { Figure, Noise, TableColumn, TableRows } from '@episweep/model';
import type { Headline, RowSteps, StudyKind, TableContext } from '../study.js';

/** Makes the analysis that a campaign asks for. `spec` is what it holds under the kind's key. */
export type AnalysisKind<Spec> = (campaign: Campaign, study: StudyKind, spec: Spec) => Analysis;

export interface Analysis {
  /** The table whose rows are fitted. */
  readonly source: 'points' | 'critical';
  /** The columns of the tables that it adds. Its answer is in the table named after its key. */
  readonly tables: Readonly<Record<string, readonly TableColumn[]>>;
  /** What a terminal calls the answer, and the columns that it shows. */
  readonly headline: Headline;
  readonly figures?: readonly Figure[];
  /** Why the campaign's points cannot give this analysis, if they cannot. */
  findConflict(): string | undefined;
  start(context: TableContext): RowReader;
}

/** Is given the rows of the source one by one, and then makes the analysis's own. */
export interface RowReader {
  add(row: TableRows['columns'], noise: Noise | undefined): void;
  /** Is given the rows of the study's other tables, such as `critical`. */
  addOther?(table: string, row: TableRows['columns']): void;
  rows(): RowSteps;
}
