// Reads a campaign's `definition`, and checks its keys, names and flows. A stock is a compartment,
// such as S or I, and a flow moves individuals between stocks.
import { type Entry, fieldsOf, quote, readValue, refuse, suggest } from '@episweep/model';
import { type Delay, readDelay } from './delay.js';
import { type EventRule, readEvents } from './events.js';
import { FUNCTIONS } from './functions.js';
import { type LookUp, readLookUp } from './look-up.js';
import { type Formula, formulaOf, KEYWORDS, NAME, parseFormula } from './parse.js';

/** `from` and `to` are indices of stocks. `from` is −1 for a birth, and `to` is −1 for a death. */
export interface Flow {
  readonly from: number;
  readonly to: number;
  /** For a flow with a delay, the rate that gives the same mean time. */
  readonly rate: Formula;
  readonly delay?: Delay;
  readonly infection: boolean;
  readonly name?: string;
}

/**
 * What a campaign's `definition` says. The names in its expressions are resolved later, by `bind`.
 */
export interface Definition {
  readonly place: string;
  /** Each stock's name and initial value. */
  readonly stocks: ReadonlyMap<string, Formula>;
  readonly variables: ReadonlyMap<string, Formula>;
  readonly flows: readonly Flow[];
  readonly events: readonly EventRule<Formula>[];
  readonly tables: ReadonlyMap<string, LookUp>;
  readonly defaults: ReadonlyMap<string, Entry>;
  /** Stock `of` changes by the coefficient times the Laplacian of stock `by`. */
  readonly diffusion: readonly { of: number; by: number; coefficient: Formula }[];
  /** The values in a seeded cell, by stock. */
  readonly seeded: ReadonlyMap<number, Formula>;
  /** The parameter whose critical value is sought. */
  readonly control?: { readonly name: string; readonly place: string };
}

/** The parts of the language that only some models have. */
export interface Abilities {
  readonly delays?: boolean;
  readonly control?: boolean;
  readonly events?: boolean;
}

const KEYS: readonly string[] = [
  'stocks',
  'variables',
  'flows',
  'events',
  'tables',
  'defaults',
  'diffusion',
  'seeded',
  'control',
];

/** The analyses use dense matrices with a row for each stock, which limits their number. */
const MAX_STOCKS: number = 500;

const RESERVED: readonly string[] = ['t', 'pi', 'π', ...KEYWORDS];

export function readDefinition(root: Entry, abilities: Abilities = {}): Definition {
  const fields = fieldsOf(root, 'the definition', KEYS, (key) =>
    key === 'parameters' ? 'Set them at the top level, or give them "defaults" here.' : undefined,
  );
  const sectionOfName = new Map<string, string>();
  const section = <T>(key: string, read: (entry: Entry, name: string) => T): Map<string, T> => {
    const values = new Map<string, T>();
    for (const [name, { place, value }] of namedFields(fields.get(key)?.value, key)) {
      if (!NAME.test(name))
        refuse(
          { place },
          `${quote(name)} cannot be a name. Start with a letter, and go on with letters, digits or _.`,
        );
      if (RESERVED.includes(name) || (key === 'tables' && FUNCTIONS.has(name)))
        refuse({ place }, `${name} already has a meaning in expressions. Choose another name.`);
      if (sectionOfName.has(name))
        refuse({ place }, `${name} is already among the ${sectionOfName.get(name)}`);
      sectionOfName.set(name, key);
      values.set(name, read(value, name));
    }
    return values;
  };

  const stocks = section('stocks', formulaOf);
  if (stocks.size === 0)
    refuse(root, 'the definition needs stocks, as in "stocks: { S: 499, I: 1 }"');
  if (stocks.size > MAX_STOCKS)
    refuse(root, `there are ${stocks.size} stocks, and the limit is ${MAX_STOCKS}`);
  const names = [...stocks.keys()];
  const stockIndexOf = (name: string, where: { place: string }, advice: string = ''): number =>
    stocks.has(name)
      ? names.indexOf(name)
      : refuse(where, `there is no stock ${quote(name)}. ${suggest(name, names)}${advice}`);
  const byStock = (entry: Entry | undefined, what: string): [number, Entry][] =>
    Array.from(namedFields(entry, what), ([name, field]) => [
      stockIndexOf(name, field),
      field.value,
    ]);

  const flows = fields.get('flows')?.value;
  if (flows && flows.kind !== 'list')
    refuse(
      flows,
      'flows must be a list, with lines such as "- { from: I, to: R, rate: gamma * I }"',
    );
  const control = fields.get('control')?.value;
  if (control && !abilities.control)
    refuse(
      control,
      'this model has no critical point, so it takes no control. The models contagion-spreading and contagion-stationary do.',
    );
  const events = fields.get('events');
  if (events && !abilities.events)
    refuse(
      events,
      'only the model compartments takes events. Here a rate can change at a given time, as in "if(t < 20, beta, beta / 2)".',
    );
  const variables = section('variables', formulaOf);
  return {
    place: root.place,
    control: control && {
      name: String(readValue(control, 'control', { type: 'text', description: '' })),
      place: control.place,
    },
    stocks,
    variables,
    tables: section('tables', readLookUp),
    defaults: section('defaults', (entry) => entry),
    flows: flows?.items.map((flow) => readFlow(flow, stockIndexOf, abilities)) ?? [],
    events: readEvents(events?.value, stockIndexOf),
    diffusion: byStock(fields.get('diffusion')?.value, 'diffusion').flatMap(([of, entry]) =>
      (entry.kind === 'mapping' ? byStock(entry, 'diffusion') : [[of, entry] as const]).map(
        ([by, value]) => ({
          of,
          by,
          coefficient: formulaOf(value, `the diffusion of ${names[of]}`),
        }),
      ),
    ),
    seeded: new Map(
      byStock(fields.get('seeded')?.value, 'seeded').map(([stock, entry]) => [
        stock,
        formulaOf(entry, names[stock]),
      ]),
    ),
  };
}

function namedFields(entry: Entry | undefined, what: string): ReturnType<typeof fieldsOf> {
  return entry?.kind === 'mapping' ? entry.fields : fieldsOf(entry, what, []);
}

function readFlow(
  entry: Entry,
  stockIndexOf: (name: string, where: Entry) => number,
  { delays }: Abilities,
): Flow {
  // The rate is parsed first. YAML splits an unquoted rate at a comma, and the rest would otherwise
  // be reported as an unknown key.
  const written = entry.kind === 'mapping' ? entry.fields.get('rate')?.value : undefined;
  let rate = written && formulaOf(written, 'rate');
  const fields = fieldsOf(entry, 'a flow', ['from', 'to', 'rate', 'delay', 'infection', 'name']);
  const read = (key: string, type: 'text' | 'boolean'): unknown => {
    const value = fields.get(key)?.value;
    return value && readValue(value, key, { type, description: '' });
  };
  const [from, to] = ['from', 'to'].map((key) => {
    const end = fields.get(key)?.value;
    return end ? stockIndexOf(read(key, 'text') as string, end) : -1;
  });
  const infection = read('infection', 'boolean') === true;
  const writtenDelay = fields.get('delay')?.value;
  const delay = writtenDelay && readDelay(writtenDelay);
  if (delay) {
    if (rate) refuse(entry, 'this flow has both a rate and a delay. Keep one, or write two flows.');
    if (from < 0) refuse(entry, 'a delay needs "from": the stock in which that time is spent');
    const { text, place } = delay.mean;
    const mean = delay.mean.expression.kind === 'call' ? `(${text})` : text;
    rate = parseFormula(`${String(read('from', 'text'))} / ${mean}`, place);
    if (!delays)
      refuse(
        writtenDelay,
        `only the contagion models take a delay. For an exponential time of the same mean, write "rate: ${rate.text}".`,
      );
  }
  if (!rate) refuse(entry, `this flow needs a rate${delays ? ' or a delay' : ''}`);
  if (from === to)
    refuse(
      entry,
      from < 0 ? 'this flow needs "from", "to" or both' : 'this flow ends where it starts',
    );
  if (infection && to < 0)
    refuse(entry, 'an infection needs "to": the stock that the newly infected enter');
  return { from, to, rate, delay, infection, name: read('name', 'text') as string | undefined };
}
