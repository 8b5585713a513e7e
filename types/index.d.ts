import { Table, TypeMap } from 'apache-arrow';

type Figure = Curves | HeatMap;
interface AnyFigure {
	readonly title: string;
	readonly caption?: string;
	/** A figure whose table has no rows is left out. */
	readonly table: string;
	/** A column or a parameter. If it is left out, the reader chooses among the swept parameters. */
	readonly x?: string;
}
interface Curves extends AnyFigure {
	readonly kind: "curves";
	/** Columns to choose among, or to draw `together`. */
	readonly y: readonly string[];
	readonly together?: boolean;
	/** Columns drawn as broken lines, such as theories. */
	readonly beside?: readonly string[];
	readonly log?: "x" | "y" | "xy";
	/** `path` joins the rows in their own order, and `dots` joins none. */
	readonly style?: "path" | "dots";
	/** Plots the local slope of ln y on ln x, in place of y. */
	readonly slope?: boolean;
	/** Adds the power law whose exponent is in this column of `points`, over a window of x. */
	readonly fit?: {
		readonly exponent: string;
		readonly from: number;
		readonly to?: number;
	};
	/** Marks the places that another table lists for the same point. */
	readonly marks?: {
		readonly table: string;
		readonly x: string;
		readonly y: string;
	};
}
interface HeatMap extends AnyFigure {
	readonly kind: "map";
	readonly y?: string;
	/** Columns to choose among. */
	readonly value: readonly string[];
	/** A column whose values are chosen from a menu, as the time of a field is. */
	readonly frame?: string;
	/** Names for the values 0, 1, 2 and so on. */
	readonly labels?: readonly string[];
}
type Value = number | string | boolean;
type Values = Readonly<Record<string, Value>>;
interface Random {
	/** Uniform in [0, 1). */
	(): number;
	int32(): number;
}
type ReadInput = (value: string) => Uint8Array;
type Tally = Readonly<Record<string, Float64Array>>;
interface Column {
	readonly description: string;
	/** A column without noise, such as the time, has a type. Estimates have none, and get `_se`. */
	readonly exact?: "integer" | "real" | "boolean" | "text";
}
type Rows = Readonly<Record<string, ArrayLike<number> | readonly (string | null)[]>>;
type TallyShape = Readonly<Record<string, number | {
	readonly atMost: number;
}>>;
type Estimates = Readonly<Record<string, number>>;
interface Cost {
	readonly seconds: number;
	readonly bytes: number;
}
interface Block<P> {
	readonly parameters: P;
	/** Counted from 0 for each point. */
	readonly index: number;
	/** This block's own stream. */
	readonly random: Random;
}
interface Substrate<P> {
	/** What messages call it, such as `graph`. */
	readonly noun?: string;
	/** The values that define it, or undefined for a point that needs none. */
	key(parameters: P): Values | undefined;
	cost(parameters: P): Cost;
	/**
	 * Makes a substrate that lasts for all blocks, as a network does. Its stream depends on the seed
	 * and the key alone, so models that give the same key get the same thing.
	 */
	build?(parameters: P, random: Random, readInput: ReadInput): Built;
}
type Built = Readonly<Record<string, Int32Array | Uint8Array>>;
interface Checkpoint {
	/** What an earlier attempt at the block saved last. */
	readonly saved?: Uint8Array;
	/** To be called often, with the share of the block that is done. It calls `state` now and then. */
	offer(fraction: number, state: () => Uint8Array): void;
}
interface Context {
	readonly readInput: ReadInput;
	/** Empty unless the substrate has `build`. */
	readonly built: Built;
	/** For a model with `stretches`, which is given one block at a time. */
	readonly checkpoint: Checkpoint;
}
interface Traits<P, A> {
	readonly summary: string;
	/** Left out by a model without noise, which runs each point once. */
	readonly defaultReplicas?: number;
	/**
	 * For a model whose block is one long run: each array of its tally has this many sums, one for each
	 * stretch of time. Few blocks are then jackknifed over groups of stretches, by setting some of the
	 * sums to zero, so its estimates must be ratios.
	 */
	readonly stretches?: number;
	readonly substrate?: Substrate<P>;
	/** Whether a point has no noise, and so is run once whatever the replicas. */
	isExact?(parameters: P): boolean;
	/** Finds a conflict between values that are each valid alone, and names the key to blame. */
	check?(parameters: P, analysis: A): {
		key: string;
		cause: string;
	} | undefined;
	replicasPerBlock(parameters: P): number;
	/** The cost of one block, without its substrate. Without it, `plan` gives no time. */
	cost?(parameters: P): Cost;
	/** `tables` has the point's rows of each table, except for a critical point that a search found. */
	warnings?(estimates: Estimates, parameters: P, analysis: A, tables?: Readonly<Record<string, Rows>>): string[];
	/** What to plot, beyond what the report makes of any table. */
	figures?(analysis: A): readonly Figure[];
}
type ErrorCode = "input" | "failure";
/** An error whose message is written for users, and is shown without a stack trace. */
export declare class EpisweepError extends Error {
	readonly code: ErrorCode;
	readonly name: string;
	constructor(code: ErrorCode, message: string, options?: ErrorOptions);
}
type ParameterDefinition = {
	readonly description?: string;
} & ({
	readonly type: "integer" | "real";
	readonly default?: number;
	readonly min?: number;
	readonly max?: number;
	/** It only numbers the realisations of a random substrate, so a scaling fit averages over it. */
	readonly realisation?: boolean;
} | {
	readonly type: "choice";
	readonly default?: string;
	readonly choices: readonly string[];
} | {
	readonly type: "boolean";
	readonly default?: boolean;
} | {
	readonly type: "file";
});
type Definitions = Readonly<Record<string, ParameterDefinition>>;
type ValueOf<Type> = Type extends "integer" | "real" ? number : Type extends "boolean" ? boolean : string;
type ValuesOf<D extends Definitions> = {
	readonly [Name in keyof D]: ValueOf<D[Name]["type"]>;
};
type TransitionDefinition = {
	readonly control: string;
} & ({
	readonly crossing: string;
	readonly level: number;
	readonly way: "rising" | "falling";
} | {
	readonly peak: string;
} | {
	readonly steepestFall: string;
});
type Columns = Readonly<Record<string, number | ArrayLike<number> | readonly string[]>>;
/** The contract of the built-in models, with a default for all that can have one. */
export interface ModelDefinition<P extends Definitions = Definitions, A extends Definitions = Definitions> extends Partial<Traits<ValuesOf<P>, ValuesOf<A>>> {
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
	estimate?(mean: Tally, parameters: ValuesOf<P>, analysis: ValuesOf<A>): Readonly<Record<string, Columns>>;
}
/** Gives a model its types. A campaign's `model` is the path of a file that exports the result as its default. */
export declare function defineModel<const P extends Definitions, const A extends Definitions = Record<never, never>>(definition: ModelDefinition<P, A>): ModelDefinition<P, A>;
/** A result folder. */
export interface Results {
	readonly dir: string;
	/** False if the tables are from an earlier campaign in the folder, or lack replicas that kept failing. */
	readonly complete: boolean;
	/** The names of its tables. */
	readonly tables: readonly string[];
	readonly warnings: readonly string[];
	/** Reads one table whole. */
	table<Columns extends TypeMap = TypeMap>(name: string): Promise<Table<Columns>>;
}
export declare function openResults(dir: string): Promise<Results>;
/** Of the present round: a grid has one, and a search several. */
export interface RunProgress {
	/** From 0 to 1. */
	readonly fraction: number;
	readonly replicas: number;
	readonly replicasDone: number;
	readonly secondsLeft?: number;
	readonly search?: {
		readonly round: number;
		readonly cells: number;
		readonly cellsDone: number;
	};
}
export interface RunOptions {
	/** The result folder. By default `results/NAME` for a file, and `results/campaign` for an object. */
	readonly out?: string;
	/** By default, every core that the process may use. */
	readonly threads?: number;
	/** Replaces keys of the campaign, as `--set` does. */
	readonly set?: Readonly<Record<string, unknown>>;
	/** Stops the run, which then rejects with the signal's reason. Finished work is kept. */
	readonly signal?: AbortSignal;
	/** Called a few times a second, and once at the end. */
	readonly onProgress?: (progress: RunProgress) => void;
	/** Told of doubtful input. By default it goes to standard error. The results have their own warnings. */
	readonly onWarning?: (message: string) => void;
}
/** Runs or resumes a campaign on this machine: the path of its file, or the same keys as an object. */
export declare function run(campaign: string | object, options?: RunOptions): Promise<Results>;

export {};
