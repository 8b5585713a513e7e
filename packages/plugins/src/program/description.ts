// Reads the YAML file that describes a user's program: its command, its parameters and the columns
// that it prints. A call is one run of the command.
import {
  describeEntry,
  type Entry,
  type Field,
  fieldsOf,
  type ModelDefinition,
  type NumberParameter,
  type Parameter,
  quote,
  readNumber,
  readValue,
  refuse,
  type TransitionDefinition,
} from '@episweep/model';
import { checkCommand, OWN_PLACEHOLDERS, placeholdersIn } from './command.js';

type ParameterDefinition = ModelDefinition['parameters'][string];

/** A description with its defaults filled in, as plain data. */
export interface Description {
  readonly name: string;
  readonly command: readonly string[];
  readonly files: readonly string[];
  readonly parameters: ModelDefinition['parameters'];
  /** What each column means, in the order in which the program prints them. */
  readonly columns: Readonly<Record<string, string>>;
  readonly transition?: TransitionDefinition;
  readonly timeoutSeconds?: number;
  readonly replicasPerCall: number;
  readonly callsPerBlock: number;
  readonly isDeterministic: boolean;
  /** Whether replicas that are all alike are taken for a mistake. */
  readonly checksSeed: boolean;
  /** What a replica counts as at the times after its last row. If unset, all must end together. */
  readonly afterEnd?: 'zero' | 'last';
  /** With `afterEnd: 'zero'`: the last time of a replica that does not end early, or the parameter that gives it. */
  readonly lastTime?: number | string;
  readonly mostTimes: number;
}

/** The column that makes a program's rows a time course. */
export const TIME: string = 't';

/** A call costs about 6 ms with the program's own start, which is about 2% even for replicas of 1 ms. */
const REPLICAS_PER_CALL: number = 256;

/** For a program that runs one replica a call. A search needs blocks of several replicas. */
const CALLS_PER_BLOCK: number = 16;

const MOST_TIMES: number = 10_001;

/** A longer timer would overflow. */
const LONGEST_TIMEOUT_SECONDS: number = 2_000_000;

const KEYS: readonly string[] = [
  'command',
  'files',
  'parameters',
  'columns',
  'transition',
  'timeout',
  'name',
  'replicas_per_call',
  'replicas_per_block',
  'after_end',
  'last_time',
  'max_times',
  'deterministic',
  'check_seed',
];

const KEYS_BY_TYPE: Readonly<Record<ParameterDefinition['type'], readonly string[]>> = {
  real: ['default', 'min', 'max'],
  integer: ['default', 'min', 'max', 'realisation'],
  choice: ['default', 'choices'],
  boolean: ['default'],
  text: ['default'],
  file: [],
};

const NAME: RegExp = /^\p{L}[\p{L}\p{N}_]*$/u;

/** `fileName` is the model's name unless the description gives another. */
export function readDescription(root: Entry, fileName: string): Description {
  const fields = fieldsOf(root, "a program's description", KEYS, (key) =>
    ['model', 'seed', 'replicas', 'search'].includes(key)
      ? 'It belongs in the campaign, which is another file. "episweep init program" prints a description.'
      : undefined,
  );
  const optional = <T>(key: string, read: (entry: Entry, key: string) => T): T | undefined => {
    const field = fields.get(key);
    return field && read(field.value, key);
  };
  const refuseIfGiven = (key: string, cause: string): void =>
    void optional(key, (entry) => refuse(entry, `${key} ${cause}`));

  const words = readCommand(required(root, fields, 'command', '[./walk, "{p}", "{seed}"]'));
  const declared = namedFields(fields.get('parameters')?.value, 'parameters');
  const parameters = Object.fromEntries(
    declared.map(([name, field]) => [name, readParameter(name, field)]),
  );
  checkCommand(words, parameters);
  const used = words.flatMap(({ text }) => placeholdersIn(text));
  for (const [name, field] of declared)
    if (!used.includes(name))
      refuse(field, `the command does not pass ${name} to the program. Add "{${name}}" to it.`);

  const isDeterministic = optional('deterministic', readBoolean) ?? false;
  if (!used.includes('seed') && !isDeterministic)
    refuse(
      words[0],
      'the command has no "{seed}", so all replicas would be alike. Pass it to the program, or write "deterministic: true" if the program uses no chance.',
    );
  if (used.includes('seed') && isDeterministic)
    refuseIfGiven('deterministic', 'runs each point once, and is for a command without "{seed}"');
  const isBatched = used.includes('replicas');
  if (isBatched) refuseIfGiven('replicas_per_block', 'is for a command without "{replicas}"');
  else refuseIfGiven('replicas_per_call', 'needs "{replicas}" in the command');
  const count = (key: string, fallback: number): number =>
    optional(key, (entry) => readNumber(entry, key, numbers('integer', 1, 10_000_000))) ?? fallback;

  const columns = readColumns(required(root, fields, 'columns', '{ mass: Sites reached }'));
  if (!Object.hasOwn(columns, TIME))
    for (const key of ['after_end', 'max_times']) refuseIfGiven(key, `needs a column ${TIME}`);
  const afterEnd = optional('after_end', (entry, key) =>
    readChoice(entry, key, ['zero', 'last'] as const),
  );
  if (afterEnd !== 'zero') refuseIfGiven('last_time', 'is for "after_end: zero"');
  else if (!fields.has('last_time'))
    refuseIfGiven(
      'after_end',
      'is zero, so last_time must say which replicas have ended early. Give the last t of one that goes on to the end, as in "last_time: 500", or the name of the parameter that sets it.',
    );
  return {
    name: optional('name', readText) ?? fileName,
    command: words.map(({ text }) => text),
    files: optional('files', readTexts) ?? [],
    parameters,
    columns,
    transition: optional('transition', (entry) => readTransition(entry, parameters, columns)),
    timeoutSeconds: optional('timeout', (entry) =>
      readNumber(entry, 'timeout, in seconds,', numbers('real', 0.001, LONGEST_TIMEOUT_SECONDS)),
    ),
    replicasPerCall:
      isBatched && !isDeterministic ? count('replicas_per_call', REPLICAS_PER_CALL) : 1,
    callsPerBlock: isBatched || isDeterministic ? 1 : count('replicas_per_block', CALLS_PER_BLOCK),
    isDeterministic,
    checksSeed: optional('check_seed', readBoolean) ?? true,
    afterEnd,
    lastTime: optional('last_time', (entry) => readLastTime(entry, parameters)),
    mostTimes: count('max_times', MOST_TIMES),
  };
}

function readCommand(entry: Entry): { text: string; place: string }[] {
  if (entry.kind !== 'list' || entry.items.length === 0) {
    const words = entry.kind === 'scalar' && entry.text ? entry.text.split(/\s+/) : ['./walk'];
    const list = words.map((word) => JSON.stringify(word)).join(', ');
    refuse(entry, `command must be a list, since no shell reads it: [${list}]`);
  }
  return entry.items.map((item) => {
    if (item.kind === 'scalar') return item;
    // Without quotes, YAML reads {p} as a set of keys.
    const [only, ...others] = item.kind === 'mapping' ? item.fields : [];
    if (!only || others.length > 0 || describeEntry(only[1].value) !== 'empty')
      refuse(item, `an argument must be text, but is ${describeEntry(item)}. Put it in quotes.`);
    return { text: `{${only[0]}}`, place: item.place };
  });
}

function readParameter(name: string, field: Field): ParameterDefinition {
  if (OWN_PLACEHOLDERS.includes(name))
    refuse(field, `a parameter cannot be named ${name}, because episweep fills in "{${name}}"`);
  const { value: entry } = field;
  const typeEntry = entry.kind === 'mapping' ? entry.fields.get('type')?.value : undefined;
  if (!typeEntry) refuse(entry, `${name} needs a type, as in "${name}: { type: real }"`);
  const types = Object.keys(KEYS_BY_TYPE) as ParameterDefinition['type'][];
  const type = readChoice(typeEntry, 'type', types);
  const fields = fieldsOf(entry, name, ['type', 'description', ...KEYS_BY_TYPE[type]]);
  const largest = type === 'integer' ? 0x7fffffff : Number.MAX_VALUE;
  const domain = numbers(type === 'integer' ? type : 'real', -largest, largest);

  const given: Record<string, unknown> = { type, description: name };
  if (type === 'choice')
    given.choices = readTexts(required(entry, fields, 'choices', '[sir, sis]'), 'choices');
  for (const [key, { value }] of fields) {
    if (key === 'description') given[key] = readText(value, key);
    if (key === 'realisation') given[key] = readBoolean(value, key);
    if (key === 'min' || key === 'max') given[key] = readNumber(value, key, domain);
  }
  if (Number(given.min) > Number(given.max)) refuse(entry, `the min of ${name} is above its max`);
  const fallback = fields.get('default')?.value;
  if (fallback) {
    const parameter = type === 'real' || type === 'integer' ? { ...domain, ...given } : given;
    given.default = readValue(
      fallback,
      `the default of ${name}`,
      parameter as unknown as Parameter,
    );
  }
  return given as unknown as ParameterDefinition;
}

function readColumns(entry: Entry): Description['columns'] {
  const columns = Object.fromEntries(
    namedFields(entry, 'columns').map(([name, { value }]) => [
      name,
      describeEntry(value) === 'empty' ? name : readText(value, `the description of ${name}`),
    ]),
  );
  if (Object.keys(columns).every((name) => name === TIME))
    refuse(entry, 'columns must name at least one thing that the program measures');
  return columns;
}

function readLastTime(entry: Entry, parameters: Description['parameters']): number | string {
  const name = Object.keys(parameters).find(
    (key) => entry.kind === 'scalar' && [key, `{${key}}`].includes(entry.text),
  );
  if (name && ['real', 'integer'].includes(parameters[name].type)) return name;
  const anyReal = numbers('real', -Number.MAX_VALUE, Number.MAX_VALUE);
  return readNumber(entry, 'last_time, unless it names a real or integer parameter,', anyReal);
}

function readTransition(
  entry: Entry,
  parameters: Description['parameters'],
  columns: Description['columns'],
): TransitionDefinition {
  const features = ['crossing', 'peak', 'steepest_fall'];
  const given = fieldsOf(entry, 'transition', ['control', ...features, 'level', 'way']);
  const feature = features.find((key) => given.has(key));
  if (!feature) refuse(entry, 'transition needs crossing, peak or steepest_fall, with a column');
  const keys = ['control', feature, ...(feature === 'crossing' ? ['level', 'way'] : [])];
  const fields = fieldsOf(entry, `a transition with ${feature}`, keys);
  const choose = <T extends string>(key: string, choices: readonly T[]): T =>
    readChoice(required(entry, fields, key, choices[0] ?? 'p'), key, choices);

  const reals = Object.keys(parameters).filter((name) => parameters[name].type === 'real');
  if (reals.length === 0) refuse(entry, 'transition needs a parameter with the type real');
  const control = choose('control', reals);
  const column = choose(
    feature,
    Object.keys(columns).filter((name) => name !== TIME),
  );
  if (feature === 'peak') return { control, peak: column };
  if (feature === 'steepest_fall') return { control, steepestFall: column };
  const anyReal = numbers('real', -Number.MAX_VALUE, Number.MAX_VALUE);
  const level = readNumber(required(entry, fields, 'level', '0.5'), 'level', anyReal);
  return { control, crossing: column, level, way: choose('way', ['rising', 'falling']) };
}

/** The fields of a mapping whose keys are names that the user chooses. */
function namedFields(entry: Entry | undefined, what: string): [string, Field][] {
  const names = entry?.kind === 'mapping' ? [...entry.fields.keys()] : [];
  const fields = [...fieldsOf(entry, what, names)];
  for (const [name, field] of fields)
    if (!NAME.test(name) || name in Object.prototype)
      refuse(
        field,
        `${quote(name)} cannot be a name in ${what}: use a letter, and then letters, digits or _. Within { }, text with a comma needs quotes.`,
      );
  return fields;
}

function required(owner: Entry, fields: Map<string, Field>, key: string, example: string): Entry {
  return fields.get(key)?.value ?? refuse(owner, `${key} is missing, as in "${key}: ${example}"`);
}

function numbers(type: NumberParameter['type'], min: number, max: number): NumberParameter {
  return { type, description: '', min, max };
}

function readText(entry: Entry, name: string): string {
  return String(readValue(entry, name, { type: 'text', description: '' }));
}

function readTexts(entry: Entry, name: string): string[] {
  return (entry.kind === 'list' ? entry.items : [entry]).map((item) => readText(item, name));
}

function readBoolean(entry: Entry, name: string): boolean {
  return readValue(entry, name, { type: 'boolean', description: '' }) === true;
}

function readChoice<T extends string>(entry: Entry, name: string, choices: readonly T[]): T {
  return readValue(entry, name, { type: 'choice', description: '', choices }) as T;
}
