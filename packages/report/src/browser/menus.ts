// The menus with which a reader chooses what a figure shows.
import { type TableValue, formatTableValue, type Values } from '@episweep/model';
import { sortedDistinct, evenlySpaced, type PageColumn, type PageTable } from '../page-data.js';
import { element } from './dom.js';

/** A longer menu is slow to open, and no use. */
const MOST_OPTIONS: number = 400;

const ALL: string = 'all';

/** Formats a value with few digits, since a fraction such as 1/365 would crowd a legend. */
export function shortValue(value: TableValue): string {
  return formatTableValue(
    typeof value === 'number' && String(value).length > 12 ? Number(value.toPrecision(5)) : value,
  );
}

/** What the reader has chosen. */
export interface Choices {
  /** A value for each parameter, shared by all figures. */
  readonly values: Map<string, TableValue>;
  /** The choices for this figure alone: its axes, its scale, and the parameter that it compares. */
  readonly own: Map<string, string>;
  changed(isShared: boolean): void;
}

/** The menus above one figure, built anew for each drawing. */
export class Menus {
  readonly node: HTMLElement = element('div', { className: 'menus' });
  /** The parameters that are held at one value, for the figure's heading. */
  readonly held: string[] = [];

  constructor(private readonly choices: Choices) {}

  /** Adds a menu for one of the figure's own settings, and returns the chosen option. */
  pick(label: string, options: readonly string[], fallback: string = options[0]): string {
    const { own } = this.choices;
    const chosen = options.find((option) => option === own.get(label)) ?? fallback;
    if (options.length > 1) {
      this.add(label, options, options.indexOf(chosen), (index) => {
        own.set(label, options[index]);
        this.choices.changed(false);
      });
    }
    return chosen;
  }

  /**
   * Adds a menu for each parameter in `keys`, and returns the groups of rows (one for each point)
   * that match the choices. Each menu offers the values that the earlier menus leave. If `compare`
   * is given, the reader may keep all values of one parameter. `compare` names the default for
   * that, or is empty for none. The point `opening` is shown until the reader chooses.
   */
  narrow(
    pageTable: PageTable,
    keys: readonly PageColumn[],
    swept: readonly string[],
    compare?: string,
    opening?: Values,
  ): { groups: number[]; compared?: PageColumn } {
    const { own, values } = this.choices;
    const compared =
      compare === undefined
        ? undefined
        : keys.find(({ name }) => name === (own.get(ALL) ?? compare));
    let groups = pageTable.starts.slice(1).map((_, group) => group);
    const ordered = keys.toSorted(
      (a, b) =>
        Number(a === compared) - Number(b === compared) ||
        Number(swept.includes(b.name)) - Number(swept.includes(a.name)),
    );
    for (const key of ordered) {
      const all = sortedDistinct(groups.map((group) => key.values[group]));
      const first = all.filter((option) => option === opening?.[key.name]);
      const options = sortedDistinct([...evenlySpaced(all, MOST_OPTIONS), ...first]);
      // Of the sizes that a search went through, the largest with several points shows the most.
      const hasSeveralPoints = (option: TableValue): boolean =>
        groups.filter((group) => key.values[group] === option).length > 2;
      const fallback =
        swept.includes(key.name) || key === compared
          ? (options.length - 1) >> 1
          : Math.max(0, options.findLastIndex(hasSeveralPoints));
      const wanted = values.get(key.name) ?? first.at(0) ?? null;
      const chosen = options.includes(wanted) ? options.indexOf(wanted) : fallback;
      if (key !== compared)
        groups = groups.filter((group) => key.values[group] === options[chosen]);
      if ((key !== compared || options.length === 1) && options[chosen] !== null)
        this.held.push(`${key.name} = ${shortValue(options[chosen])}`);
      if (options.length === 1) continue;
      const texts = [
        ...options.map((option) => formatTableValue(option)),
        ...(compare === undefined ? [] : [ALL]),
      ];
      this.add(key.name, texts, key === compared ? options.length : chosen, (index) => {
        if (index === options.length) own.set(ALL, key.name);
        else values.set(key.name, options[index]);
        if (key === compared) own.set(ALL, '');
        this.choices.changed(index < options.length);
      });
    }
    return { groups, compared };
  }

  /** A menu for a column whose value is chosen like a parameter's, by default the last. */
  frame(name: string, options: readonly TableValue[]): TableValue {
    const texts = options.map((option) => formatTableValue(option));
    const chosen = this.pick(name, texts, texts.at(-1));
    this.held.push(`${name} = ${chosen}`);
    return options[texts.indexOf(chosen)];
  }

  private add(
    label: string,
    texts: readonly string[],
    selected: number,
    choose: (index: number) => void,
  ): void {
    const options = texts.map((text, i) => element('option', { selected: i === selected }, text));
    const menu = element(
      'select',
      { name: label, onchange: () => choose(menu.selectedIndex) },
      ...options,
    );
    this.node.append(element('label', {}, `${label} `, menu));
  }
}

/** The parameters that can be an axis, those with the most values first. */
export function numericKeys(
  { keys }: PageTable,
  swept: readonly string[],
  control?: string,
): string[] {
  const counted = keys
    .filter(
      ({ name, values }) =>
        (swept.includes(name) || name === control) &&
        values.some((value) => typeof value === 'number'),
    )
    .map(({ name, values }) => ({
      name,
      // A parameter is null where it does not apply, and that is no place on an axis.
      count: name === control ? Infinity : new Set(values.filter((value) => value !== null)).size,
    }));
  return counted
    .reverse()
    .sort((a, b) => Number(b.count > a.count) - Number(b.count < a.count))
    .map(({ name }) => name);
}
