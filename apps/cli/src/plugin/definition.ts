import type { Block, Column, Context, Random, Tally, TallyShape, Traits } from '@episweep/core';

/** A parameter, or a key under `analysis`. One without a default must be given by the campaign. */
export type ParameterDefinition = { readonly description?: string } & (
  | {
      readonly type: 'integer' | 'real';
      readonly default?: number;
      readonly min?: number;
      readonly max?: number;
      /** It only numbers the realisations of a random substrate, so a scaling fit averages over it. */
      readonly realisation?: boolean;
    }
  | { readonly type: 'choice'; readonly default?: string; readonly choices: readonly string[] }
  | { readonly type: 'boolean'; readonly default?: boolean }
  | { readonly type: 'file' }
);

type Definitions = Readonly<Record<string, ParameterDefinition>>;

type ValueOf<Type> = Type extends 'integer' | 'real'
  ? number
  : Type extends 'boolean'
    ? boolean
    : string;

/** A value for each of some parameters. */
export type ValuesOf<D extends Definitions> = {
  readonly [Name in keyof D]: ValueOf<D[Name]['type']>;
};

/** Where the critical point lies on the curve of one column of `points`, against the parameter `control`. */
export type TransitionDefinition = { readonly control: string } & (
  | { readonly crossing: string; readonly level: number; readonly way: 'rising' | 'falling' }
  | { readonly peak: string }
  | { readonly steepestFall: string }
);

/** One point's rows of one table, by column. A table of one row may give plain numbers. */
export type Columns = Readonly<Record<string, number | ArrayLike<number> | readonly string[]>>;

/** The contract of the built-in models, with a default for all that can have one. */
export interface ModelDefinition<
  P extends Definitions = Definitions,
  A extends Definitions = Definitions,
> extends Partial<Traits<ValuesOf<P>, ValuesOf<A>>> {
  readonly name: string;
  readonly parameters: P;
  readonly analysis?: A;
  /** The columns of `points` and of any further table. A description alone declares an estimate. */
  readonly tables: Readonly<Record<string, Readonly<Record<string, string | Column>>>>;
  readonly transition?: TransitionDefinition;

  /** The length of each array that is summed over replicas. By default, one number for each column of `points`. */
  tallyShape?(parameters: ValuesOf<P>): TallyShape;

  /** Runs one replica, and writes what it measured into a tally of zeros. `random` must be its only source of chance. */
  replica?(parameters: ValuesOf<P>, random: Random, tally: Tally, context: Context): void;

  /** In place of `replica`: runs blocks that share a substrate, and returns each one's sums. */
  simulate?(blocks: readonly Block<ValuesOf<P>>[], substrate: Random, context: Context): Tally[];

  /** Each table's rows, from the mean tally of a replica. By default, `points` is that mean. */
  estimate?(
    mean: Tally,
    parameters: ValuesOf<P>,
    analysis: ValuesOf<A>,
  ): Readonly<Record<string, Columns>>;
}

/** Gives a model its types. A campaign's `model` is the path of a file that exports the result as its default. */
export function defineModel<
  const P extends Definitions,
  const A extends Definitions = Record<never, never>,
>(definition: ModelDefinition<P, A>): ModelDefinition<P, A> {
  return definition;
}
