import { Table, TypeMap } from 'apache-arrow';

type Value = number | string | boolean;
type Values = Readonly<Record<string, Value>>;
interface AnyParameter {
	readonly description?: string;
	/**
	 * The parameter applies only where the earlier parameter `name` has one of the values in `is`.
	 */
	readonly when?: {
		readonly name: string;
		readonly is: readonly string[];
	};
	/** A campaign may leave the parameter out, although it has no default. */
	readonly optional?: boolean;
	/**
	 * The parameter only says how a run is looked at, as the time between records does. All of its
	 * values then get the same random streams, and must give the same run from them.
	 */
	readonly observes?: boolean;
}
interface NumberDefinition extends AnyParameter {
	readonly type: "integer" | "real";
	readonly default?: number;
	readonly min?: number;
	readonly max?: number;
	/**
	 * The parameter only numbers the realisations of a random substrate, so a scaling fit averages
	 * over it.
	 */
	readonly realisation?: boolean;
}
interface ChoiceDefinition extends AnyParameter {
	readonly type: "choice";
	readonly default?: string;
	readonly choices: readonly string[];
}
interface BooleanDefinition extends AnyParameter {
	readonly type: "boolean";
	readonly default?: boolean;
}
interface TextDefinition extends AnyParameter {
	readonly type: "text";
	readonly default?: string;
}
interface FileDefinition extends AnyParameter {
	readonly type: "file";
	readonly default?: never;
}
type ParameterDefinition = NumberDefinition | ChoiceDefinition | BooleanDefinition | TextDefinition | FileDefinition;
interface Group {
	readonly type: "group";
	readonly description: string;
}
type ParameterDefinitions = Readonly<Record<string, ParameterDefinition>>;
type AnalysisDefinitions = Readonly<Record<string, ParameterDefinition | Group>>;
type ValueOf<Type> = Type extends "integer" | "real" ? number : Type extends "boolean" ? boolean : Type extends "group" ? Values : string;
type ValuesOf<D extends AnalysisDefinitions> = {
	readonly [Name in keyof D]: ValueOf<D[Name]["type"]>;
};
interface Column {
	readonly description: string;
	/** A column without noise, such as the time, has a type. Estimates have none, and get `_se`. */
	readonly exact?: "integer" | "real" | "boolean" | "text";
}
type Rows = Readonly<Record<string, ArrayLike<number> | readonly (string | null)[]>>;
type Columns = Readonly<Record<string, number | Rows[string]>>;
type Tables = Readonly<Record<string, Rows>>;
type Estimates = Readonly<Record<string, number>>;
interface Method {
	readonly name: string;
}
interface KeptShape {
	/** The numbers with which a replica ends, for the table `outcomes`. */
	readonly outcomes?: Readonly<Record<string, string>>;
	/** A replica's time course, for the table `courses`. It has the rows of the point's `series`. */
	readonly course?: {
		readonly rows: number;
		readonly columns: Readonly<Record<string, string>>;
		/** `rows` is only a bound. Each course has its own length, and goes on with its last row. */
		readonly mayBeShorter?: boolean;
	};
	/** The replicas of a block share no chance. Otherwise errors come only from comparing whole blocks. */
	readonly areIndependent?: boolean;
}
interface KeptReplicas {
	/** The outcomes, in the order of `keptShape`. NaN stands for one that does not exist. */
	outcomes(replica: number): Float64Array | undefined;
	/** All rows of the first column, then all of the second, and so on. `rows` goes with `mayBeShorter`. */
	course(replica: number, rows?: number): Float64Array | undefined;
}
interface Random {
	/** Uniform in [0, 1). */
	(): number;
	/** 32 random bits as a signed number, so half are negative. `>>> 0` makes them unsigned. */
	int32(): number;
}
type ReadInput = (value: string) => Uint8Array;
interface Block<P> {
	readonly parameters: P;
	/** Counted from 0 for each point. */
	readonly index: number;
	/** This block's own stream. */
	readonly random: Random;
	/** For a model with `keptShape`. Undefined if none of the block's replicas is kept. */
	readonly kept?: KeptReplicas;
}
type Built = Readonly<Record<string, Int32Array | Uint8Array>>;
interface Checkpoint {
	/** What an earlier attempt at the block saved last. */
	readonly saved?: Uint8Array;
	/**
	 * Call this often, with the share of the block that is done. Now and then it calls `state`, and
	 * saves the result.
	 */
	offer(fraction: number, state: () => Uint8Array): void;
}
interface Context {
	readonly readInput: ReadInput;
	/** Empty unless the substrate has `build`. */
	readonly built: Built;
	/** For a long run, as of a model with `stretches`. The model is then given one block at a time. */
	readonly checkpoint: Checkpoint;
}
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
	/** The parameter, or a column such as a node's name, that gets a curve for each of its values, unless the reader chooses another. */
	readonly by?: string;
	/** Columns drawn as broken lines, such as theories. With `together`, there is one for each of `y`, drawn wide and pale. */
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
	/** Names for the values 0, 1, 2 and so on. An empty name is left out of the legend. */
	readonly labels?: readonly string[];
}
type Tally = Readonly<Record<string, Float64Array>>;
type Measurements = Readonly<Record<string, Float64Array | readonly string[]>>;
type ArrayShape = number | {
	readonly merge?: "sum";
	readonly atMost: number;
} | {
	readonly merge: "keep";
	readonly perReplica: number;
} | {
	readonly merge: "once";
	readonly atMost: number;
	readonly text?: boolean;
};
type TallyShape = Readonly<Record<string, ArrayShape>>;
/**
 * Gives a model its types. A campaign's `model` is the path of a file that exports the result as its
 * default. A simple model needs only `name`, `parameters`, `tables` and `replica`.
 */
export declare function defineModel<const P extends ParameterDefinitions, const A extends AnalysisDefinitions = Record<never, never>, Returned extends Measurements[string] = Float64Array>(definition: ModelDefinition<P, A, Returned>): ModelDefinition<P, A, Returned>;
/** A model simulates and estimates. Sharding, resuming, error bars and searches are done for it. */
export interface ModelDefinition<P extends ParameterDefinitions = ParameterDefinitions, A extends AnalysisDefinitions = ParameterDefinitions, Returned extends Measurements[string] = Float64Array> extends ModelMembers<ValuesOf<P>, ValuesOf<A>, Returned> {
	/** In the order of the tables' columns, which is also the order by which rows are sorted. */
	readonly parameters: P;
	/** The keys under `analysis`. They reach only the estimates, so changing them simulates nothing. */
	readonly analysis?: A;
}
interface ModelMembers<P, A, Returned extends Measurements[string] = Measurements[string]> extends Essentials<P, A>, Blocks<P>, Sharing<P, Returned>, SingleReplicas<P>, LongRuns<P>, ExtraResults<P, A>, Checks<P, A>, Display<P, A> {
}
interface Essentials<P, A> {
	readonly name: string;
	/**
	 * 1 if left out. Raised with every change to the numbers, so that old blocks are not reused.
	 * `estimate` must still read the old tallies, for the report of a folder that was left unfinished.
	 */
	readonly version?: number;
	/** The columns of `points` and of any further table. A description alone declares an estimate. */
	readonly tables: Readonly<Record<string, Readonly<Record<string, string | Column>>>>;
	/** Where the critical point is, for grids and searches. */
	readonly transition?: TransitionDefinition;
	/** The arrays that a replica fills. By default, one sum for each column of `points`. */
	tallyShape?(parameters: P): TallyShape;
	/** Runs one replica, and writes what it measured into a tally of zeros. `random` must be its only source of chance. */
	replica?(parameters: P, random: Random, tally: Tally, context: Context): void;
	/**
	 * Gives each table's rows from the mean tally of a replica. For the error bars it is called again
	 * with each group of blocks left out. By default, `points` is the mean tally itself. `once` holds
	 * the results that have no noise. episweep always passes it, and a model's own test may leave it out.
	 */
	estimate?(mean: Tally, parameters: P, analysis: A, ...once: Measurements[]): Readonly<Record<string, Columns>>;
}
interface Blocks<P> {
	/** 1,024 if left out. */
	readonly defaultReplicas?: number;
	/** 64 if left out. */
	replicasPerBlock?(parameters: P): number;
	/** Whether a point has no noise, and so is run once whatever the replicas. */
	isExact?(parameters: P): boolean;
	/** True if no point has noise, so that the model takes no `replicas` at all. */
	readonly isDeterministic?: boolean;
	/**
	 * The cost of one block, without that of its substrate. If this is left out, `episweep plan`
	 * gives no time.
	 */
	cost?(parameters: P): Cost;
}
interface Sharing<P, Returned> {
	readonly substrate?: Substrate<P>;
	/**
	 * In place of `replica`: runs one block of each of several points that share a substrate, and
	 * returns each one's tally. A tally must depend only on its block and on the substrate's stream.
	 */
	simulate?(blocks: readonly Block<P>[], substrate: Random, context: Context): Readonly<Record<string, Float64Array | Returned>>[];
}
interface SingleReplicas<P> {
	/** What `simulate` writes into each block's `kept`. */
	keptShape?(parameters: P): KeptShape;
}
interface LongRuns<P> {
	/**
	 * The run is cut into this many stretches of time, and each array of the tally has one sum for
	 * each stretch. With few blocks, the jackknife leaves out groups of stretches by setting their
	 * sums to zero, so every estimate must be a ratio of sums.
	 */
	readonly stretches?: number;
}
interface ExtraResults<P, A> {
	/** Costly results without noise. Workers compute them, and `estimate` and `analyse` get them in `once`. */
	readonly computations?: Readonly<Record<string, Computation<P, A>>>;
	/**
	 * Gives the tables that a jackknife cannot follow row by row, such as a list of peaks, whose
	 * length differs between resamples. It is called once for each point, and must give its own `_se`
	 * columns. A point with a single block has no resamples.
	 */
	analyse?(mean: Tally, parameters: P, analysis: A, once: Measurements, resamples: Iterable<Resample>): Readonly<Record<string, Columns>>;
}
interface Checks<P, A> {
	/** Gives the `optional` parameters their defaults, where those depend on other values. */
	complete?(parameters: P): Partial<Values>;
	/** Finds a conflict between values that are each valid alone, and names the key to blame. */
	check?(parameters: P, analysis: A): {
		key: string;
		cause: string;
	} | undefined;
	/**
	 * Warnings about a point's results. `tables` is missing for a critical point that a search found.
	 */
	warnings?(estimates: Estimates, parameters: P, analysis: A, tables?: Tables): string[];
}
interface Display<P, A> {
	readonly summary?: string;
	/** Values for the campaign that `episweep init` prints, beyond the defaults. */
	readonly starter?: Readonly<Record<string, readonly Value[]>>;
	/** Sentences on how to read the results. They are shown after a run and in the report, and are no warnings. */
	readonly notes?: readonly string[];
	/** What to plot, beyond what the report makes of any table. */
	figures?(analysis: A): readonly Figure[];
	/**
	 * Runs one replica to look at, and gives the rows of the table `picture`. Only the report uses
	 * it. It gives no columns for a point that cannot be drawn.
	 */
	picture?(parameters: P, random: Random): Tables[string];
}
type TransitionDefinition = TransitionColumns & ((MethodNames & ({
	readonly crossing: string;
	readonly level: number;
	readonly way: "rising" | "falling";
} | {
	readonly peak: string;
} | {
	readonly steepestFall: string;
})) | {
	/**
	 * Ways to find the critical value. A search takes the first method unless the campaign
	 * names another. A grid takes the first method that works on grids.
	 */
	readonly methods: readonly Method[];
});
interface MethodNames {
	/** What the column `method` says. */
	readonly method?: string;
	/** The columns to print beside the critical value. By default, the first four. */
	readonly headline?: readonly string[];
}
interface TransitionColumns {
	/** A real parameter. */
	readonly control: string;
}
interface Computation<P, A> {
	/**
	 * The values that the result depends on, or undefined if it is not wanted. The other members are
	 * given these values.
	 */
	key(parameters: P, analysis: A): Values | undefined;
	/** The arrays that `compute` returns, each of which has `merge: 'once'`. */
	shape(values: P): TallyShape;
	cost?(values: P): Cost;
	compute(values: P, context: Context): Measurements;
}
interface Substrate<P> {
	/** What messages call it, such as `graph`. */
	readonly noun?: string;
	/** The values that define the substrate, or undefined for a point that needs none. */
	key(parameters: P): Values | undefined;
	cost(parameters: P): Cost;
	/**
	 * Makes a substrate that lasts for all blocks, as a network does. `random` depends on the seed
	 * and the key alone, so models that give the same key get the same substrate.
	 */
	build?(parameters: P, random: Random, readInput: ReadInput): Built;
}
interface Cost {
	readonly seconds: number;
	readonly bytes: number;
}
interface Resample {
	readonly mean: Tally;
	/** The share of the replicas that is left out. */
	readonly share: number;
}
type ErrorCode = "input" | "failure";
/** An error whose message is written for users, and is shown without a stack trace. */
export declare class EpisweepError extends Error {
	readonly code: ErrorCode;
	readonly name: string;
	constructor(code: ErrorCode, message: string, options?: ErrorOptions);
}
/** A network or a periodic lattice. Its nodes are numbered from 0, and so are each node's neighbours. */
export interface Network {
	readonly nodes: number;
	degree(node: number): number;
	neighbour(node: number, index: number): number;
	/**
	 * The weight of the link from a node to that neighbour. It is 1 unless a file gives weights, and 0
	 * where a directed link points only the other way.
	 */
	weight(node: number, index: number): number;
}
type Parameters$1 = ModelDefinition["parameters"];
type Analysis = NonNullable<ModelDefinition["analysis"]>;
interface NetworkModelDefinition<P extends Parameters$1, A extends Analysis> extends Omit<ModelDefinition<P, A>, "replica" | "simulate" | "substrate"> {
	replica(parameters: ValuesOf<P> & Values, random: Random, tally: Tally, context: Context & {
		readonly network: Network;
	}): void;
}
/**
 * `defineModel` for a model on a network or a lattice. It adds the parameters that choose one, such as
 * `network`, `nodes` and `size`, and gives `replica` the result as `context.network`.
 */
export declare function defineNetworkModel<const P extends Parameters$1, const A extends Analysis = Record<never, never>>(definition: NetworkModelDefinition<P, A>): ModelDefinition;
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
/** The progress of the present round. A grid has one round, and a search has several. */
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
