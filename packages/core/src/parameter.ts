export type Value = number | string | boolean;

/** One value for each parameter that applies. */
export type Values = Readonly<Record<string, Value>>;

/** The keys under `analysis`, some of which have keys of their own. */
export type Analysis = Readonly<Record<string, Value | Values>>;

interface AnyParameter {
  readonly description: string;
  /** It applies only where an earlier choice has one of these values. */
  readonly when?: { readonly name: string; readonly is: readonly string[] };
  /** A campaign may leave it out, although it has no default. */
  readonly optional?: boolean;
  /**
   * The file parameter whose parser it is given to. It only says how that file is read, so the model
   * never sees it, it is no part of a point's identity, and it has a column only if a campaign sets it.
   */
  readonly optionOf?: string;
}

export interface NumberParameter extends AnyParameter {
  readonly type: 'integer' | 'real';
  readonly default?: number;
  readonly min: number;
  readonly max: number;
  /** It only numbers the realisations of something random, so a scaling fit averages over it. */
  readonly realisation?: boolean;
}

export interface ChoiceParameter extends AnyParameter {
  readonly type: 'choice';
  readonly default?: string;
  readonly choices: readonly string[];
}

export interface BooleanParameter extends AnyParameter {
  readonly type: 'boolean';
  readonly default?: boolean;
}

export interface TextParameter extends AnyParameter {
  readonly type: 'text';
  readonly default?: string;
}

/** A key under `analysis` that has keys of its own, and asks for more tables. */
export interface Group {
  readonly type: 'group';
  readonly description: string;
  readonly keys: Readonly<Record<string, Parameter>>;
}

/**
 * A campaign gives a path. The model gets the content's hash, which `ReadInput` turns into bytes,
 * and its length under the parameter's name with `_bytes` added.
 */
export interface FileParameter extends AnyParameter {
  readonly type: 'file';
  readonly default?: never;
  /**
   * Turns the user's text, unpacked and in UTF-8, into the content. It runs once, before any work,
   * and two files that give the same content are the same point. `options` has the point's values
   * of the parameters that are an `optionOf` this one.
   */
  parse?(text: Uint8Array, reader: Reader, options: Values): Uint8Array;
}

/** How a parser speaks to the user about the file. */
export interface Reader {
  note(message: string): void;
  /** For what was read, but may not be what the user meant. */
  warn(message: string, line?: number): void;
  refuse(cause: string, line?: number): never;
}

export type Parameter =
  NumberParameter | ChoiceParameter | BooleanParameter | TextParameter | FileParameter;

export function applies({ when }: Parameter, point: Partial<Values>): boolean {
  return !when || when.is.includes(String(point[when.name]));
}
