import type { Figure, TableColumn, Values } from '@episweep/model';

/** All that a report needs to know of a model. A folder keeps it, so reporting runs none of the model's code. */
export interface Outline {
  readonly summary: string;
  readonly parameters: readonly string[];
  /** The parameters that the campaign itself varies. */
  readonly swept: readonly string[];
  /** The parameter whose critical value is sought, if the model has a transition. */
  readonly control?: string;
  /** The columns of `critical` that are the answer, beside the control parameter. */
  readonly headline: readonly string[];
  /** The columns of `critical` that predict the critical value by theory. */
  readonly theories: readonly string[];
  readonly figures: readonly Figure[];
  /** What to call the answer in `critical`, if it is not the true critical point. */
  readonly answerTitle?: string;
  /** The version of the method that finds the critical value, if it is not 1. */
  readonly methodVersion?: number;
  /** What a reader must know of the answer. Older folders lack it. */
  readonly notes?: readonly string[];
  /** Whether replicas are kept without `keep`. A folder that an earlier release began lacks it. */
  readonly keepsByDefault?: boolean;
  /** The names of the model's own tables. Older folders lack it, and have no tables of kept replicas. */
  readonly ownTables?: readonly string[];
  readonly remarks?: Remarks;
}

/** What was found on reading a study's input. The results repeat it, because they depend on it. */
export interface Remarks {
  readonly notes: readonly string[];
  /** These are also told at once, before any work is done. */
  readonly warnings: readonly string[];
}

/** What the figures of kept replicas show first. There is a point if the note on two modes names one. */
export interface KeptExample {
  readonly of: string;
  readonly point?: Values;
}

/** The name of a parameter's column in a table where a result, such as `exponent`, has its name. */
export function renamedParameter(name: string): string {
  return `${name}_parameter`;
}

/** The name of a parameter's column among those of a table. */
export function columnOfParameter(name: string, columns: readonly TableColumn[]): string {
  const renamed = renamedParameter(name);
  return columns.some((column) => column.name === renamed) ? renamed : name;
}
