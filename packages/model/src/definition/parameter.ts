// The parameters that a model declares, and the values that a campaign gives them.

export type Value = number | string | boolean;

/** One value for each parameter that applies. */
export type Values = Readonly<Record<string, Value>>;

/** The keys under `analysis`, some of which have keys of their own. */
export type Analysis = Readonly<
  Record<string, Value | readonly number[] | Readonly<Record<string, Value | readonly number[]>>>
>;

interface AnyParameter {
  readonly description?: string;
  /** @internal Follows the description in `episweep models`. Tables do not hold it, so it changes none of their bytes. */
  readonly remark?: string;
  /**
   * The parameter applies only where the earlier parameter `name` has one of the values in `is`.
   */
  readonly when?: { readonly name: string; readonly is: readonly string[] };
  /** A campaign may leave the parameter out, although it has no default. */
  readonly optional?: boolean;
  /**
   * The parameter only says how a run is looked at, as the time between records does. All of its
   * values then get the same random streams, and must give the same run from them.
   */
  readonly observes?: boolean;
  /** @internal An optional parameter that asks for further results. It has a column only if a campaign sets it. */
  readonly onRequest?: boolean;
  /**
   * @internal Names the file parameter of which this is a reading option, such as a column's name.
   * The model never sees such an option. It is no part of a point's identity, and has a column only
   * if a campaign sets it.
   */
  readonly optionOf?: string;
}

interface NumberDefinition extends AnyParameter {
  readonly type: 'integer' | 'real';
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
  readonly type: 'choice';
  readonly default?: string;
  readonly choices: readonly string[];
}

interface BooleanDefinition extends AnyParameter {
  readonly type: 'boolean';
  readonly default?: boolean;
}

interface TextDefinition extends AnyParameter {
  readonly type: 'text';
  readonly default?: string;
}

/**
 * A campaign gives a path. The model gets the content's hash, which `readInput` turns into bytes,
 * and its length under the parameter's name with `_bytes` added.
 */
interface FileDefinition extends AnyParameter {
  readonly type: 'file';
  readonly default?: never;
  /**
   * @internal Turns the user's text, unpacked and in UTF-8, into the content. It runs once, before any
   * work, and two files that give the same content are the same point. `options` has the point's
   * values of the parameters that are an `optionOf` this one.
   */
  parse?(text: Uint8Array, reporter: ParseReporter, options: Values): Uint8Array;
}

/** A parameter, or a key under `analysis`. One without a default must be given by the campaign. */
export type ParameterDefinition =
  NumberDefinition | ChoiceDefinition | BooleanDefinition | TextDefinition | FileDefinition;

/** A key under `analysis` that has keys of its own, and asks for more tables. */
export interface Group {
  readonly type: 'group';
  readonly description: string;
  /** @internal A number with `isList` takes a list or a range, and is given in rising order. */
  readonly keys: Readonly<Record<string, Parameter & { readonly isList?: boolean }>>;
}

export type ParameterDefinitions = Readonly<Record<string, ParameterDefinition>>;
export type AnalysisDefinitions = Readonly<Record<string, ParameterDefinition | Group>>;

type ValueOf<Type> = Type extends 'integer' | 'real'
  ? number
  : Type extends 'boolean'
    ? boolean
    : Type extends 'group'
      ? Values
      : string;

/** A value for each of some parameters. */
export type ValuesOf<D extends AnalysisDefinitions> = {
  readonly [Name in keyof D]: ValueOf<D[Name]['type']>;
};

// The same parameters as the framework uses them, with their defaults filled in.
type Described<Definition> = Definition & { readonly description: string };
export type NumberParameter = Described<NumberDefinition> & {
  readonly min: number;
  readonly max: number;
};
export type ChoiceParameter = Described<ChoiceDefinition>;
export type FileParameter = Described<FileDefinition>;
export type Parameter =
  NumberParameter | ChoiceParameter | FileParameter | Described<BooleanDefinition | TextDefinition>;

/** How a file's parser tells the user of what it read: by a note, a warning or an error. */
export interface ParseReporter {
  note(message: string): void;
  /** For what was read, but may not be what the user meant. */
  warn(message: string, line?: number): void;
  /** Throws an error that names the file and the line, and so ends the parsing. */
  refuse(cause: string, line?: number): never;
}

/** Tables hold whole numbers in 32 bits, which is what R reads as integers. */
const LARGEST_INTEGER: number = 0x7fffffff;

export function completeParameter(definition: ParameterDefinition, name: string): Parameter {
  const description = definition.description ?? name;
  if (definition.type !== 'integer' && definition.type !== 'real')
    return { ...definition, description } as Parameter;
  const largest = definition.type === 'integer' ? LARGEST_INTEGER : Number.MAX_VALUE;
  const { min = -largest, max = largest } = definition;
  return { ...definition, description, min, max };
}

/** Whether a point has this parameter, which may depend on one of its choices. */
export function applies({ when }: Parameter, point: Partial<Values>): boolean {
  return !when || when.is.includes(String(point[when.name]));
}
