// Reads the values that a campaign gives to its parameters, and counts the points that they make.
import {
  describeEntry,
  type Entry,
  type Field,
  fieldsOf,
  type Model,
  refuse,
  type Value,
  type Values,
  type Warn,
} from '@episweep/model';
import { analysisKeys } from './analysis-keys.js';
import { type Grid, MAX_POINTS } from './campaign.js';
import { readCasesTable } from './cases-table.js';
import { runsPerSample } from './design.js';
import type { DesignSettings } from './design-key.js';
import { besideCampaign } from './inputs.js';
import type { Sweep } from './range.js';
import type { StudySettings } from './study-key.js';
import { readSweep } from './sweep.js';

/** The values of each parameter, by its name. */
type Sweeps = Map<string, Sweep>;

/** One of the numbers whose product is the number of points. */
interface Factor {
  readonly place: string;
  readonly count: number;
  readonly noun: string;
}

export interface GridSource {
  /** The path of the campaign file. */
  readonly path: string;
  readonly parameters: Field | undefined;
  readonly cases: Field | undefined;
  readonly overrides: Map<string, Field>;
  readonly study: (StudySettings & { readonly name: string }) | undefined;
  readonly design: DesignSettings | undefined;
  /** The keys of the campaign file itself. */
  readonly topKeys: readonly string[];
}

export interface Grids {
  readonly parameters: Grid;
  readonly cases?: Grid[];
  /** Those of `parameters` that the campaign does not give. */
  readonly defaults: Values;
  /** The file and line at which a parameter is given this value, for messages. */
  placeOf(name: string, value: unknown): string | undefined;
}

/** Reads `parameters` and `cases`. A case wins over `parameters`, and `--set` wins over both. */
export function readGrids(source: GridSource, model: Model, warn: Warn): Grids {
  const { design } = source;
  const { limit = { most: MAX_POINTS, noun: 'points' } } = source.study ?? {};
  const sets = { ...source.study?.sets };
  for (const [name, place] of design?.places ?? []) {
    if (Object.hasOwn(sets, name))
      refuse({ place }, `the ${source.study?.name} sets ${name}, so the design cannot sample it`);
    sets[name] = {
      error: `the design samples ${name}, so leave it out of the parameters. To change its range, edit design.ranges, or give all the ranges with --set 'ranges={${name}: {from: A, to: B}, ...}'.`,
    };
  }
  const designFactor = design && {
    place: design.place,
    count: design.spec.points * runsPerSample(design.spec),
    noun: 'runs of the design',
  };
  const names = Object.keys(model.parameters).filter((name) => !Object.hasOwn(sets, name));
  const ignored = new Set<string>();
  /** False for a parameter that the study sets itself. Giving one is refused, or warned of once. */
  const acceptField = ([name, field]: [string, Field]): boolean => {
    if (!Object.hasOwn(sets, name)) return true;
    const objection = sets[name];
    if ('error' in objection) refuse(field, objection.error);
    if (!ignored.has(name)) warn(`${field.place}: ${objection.warning}`);
    ignored.add(name);
    return false;
  };
  const hint = (key: string): string | undefined => {
    if (Object.hasOwn(analysisKeys(model), key)) return 'It belongs under "analysis".';
    const isTop = source.topKeys.includes(key);
    return isTop ? 'It belongs at the top level, not indented.' : undefined;
  };
  const sweepsOf = (fields: Iterable<[string, Field]>): Sweeps =>
    new Map(
      [...fields]
        .filter(acceptField)
        .map(([name, { value }]) => [name, readSweep(value, name, model.parameters[name], warn)]),
    );
  const sweepsInFile = (entry: Entry | undefined): Sweeps => {
    const fields = fieldsOf(
      entry,
      `the parameters of ${model.name}`,
      Object.keys(model.parameters),
      hint,
    );
    return sweepsOf([...fields].filter(([name]) => !source.overrides.has(name)));
  };

  const shared: Sweeps = new Map([
    ...sweepsInFile(source.parameters?.value),
    ...sweepsOf(source.overrides),
  ]);
  const defaulted = new Map<string, Value>();
  for (const name of names) {
    const { defaults = {} } = source.study ?? {};
    const value = Object.hasOwn(defaults, name) ? defaults[name] : model.parameters[name].default;
    if (shared.has(name) || value === undefined) continue;
    shared.set(name, { place: source.path, count: 1, values: () => [value] });
    defaulted.set(name, value);
  }

  let total = 0;
  const used = new Set<string>();
  /** Checks that a case has every parameter that it needs, and adds its points to the total. */
  const checkCase = (where: { place: string }, own: Sweeps): Sweeps => {
    const sweepOf = (name: string): Sweep | undefined => own.get(name) ?? shared.get(name);
    const needed = names.filter((name) => {
      const { when, optional } = model.parameters[name];
      if (
        when &&
        !sweepOf(when.name)
          ?.values()
          .some((value) => when.is.includes(String(value)))
      )
        return false;
      return !optional || sweepOf(name);
    });
    const factors = needed.map((name): Factor => {
      const { place, count } =
        sweepOf(name) ??
        refuse(where, `${model.name} needs the parameter ${name}, which has no default`);
      return { place, count, noun: `values of ${name}` };
    });
    if (designFactor) factors.push(designFactor);
    for (const name of needed) used.add(name);
    total += factors.reduce((points, { count }) => points * count, 1);
    if (total > limit.most) refuseSize(factors, total, limit);
    return own;
  };
  const cases = source.cases
    ? caseEntries(source.cases.value, source.path, model, warn).map((one) =>
        checkCase(one, sweepsInFile(one)),
      )
    : undefined;
  if (!cases) checkCase(source.parameters ?? { place: `${source.path}:1` }, shared);

  for (const name of names.filter((other) => !used.has(other))) {
    const { when } = model.parameters[name];
    const given = [shared, ...(cases ?? [])]
      .map((sweeps) => sweeps.get(name))
      .find((sweep) => sweep && sweep.place !== source.path);
    if (given && when)
      refuse(given, `${name} is used only with ${when.name}: ${when.is.join(', ')}`);
    shared.delete(name);
  }

  const spell = (sweeps: Sweeps): Grid =>
    Object.fromEntries(
      names.flatMap((name) => {
        const values = sweeps.get(name)?.values();
        return values ? [[name, values.length === 1 ? values[0] : values]] : [];
      }),
    );
  // A sweep that every case replaces was never counted against the limit. It may be of any size, so
  // it is dropped before its values are listed.
  for (const name of names) if (cases?.every((own) => own.has(name))) shared.delete(name);
  return {
    parameters: spell(shared),
    cases: cases?.map(spell),
    defaults: Object.fromEntries([...defaulted].filter(([name]) => shared.has(name))),
    placeOf: (name, value) =>
      [...(cases ?? []), shared]
        .map((sweeps) => sweeps.get(name))
        .find((sweep) => sweep?.values().some((other) => other === value))?.place,
  };
}

function caseEntries(
  cases: Entry,
  campaignPath: string,
  model: Model,
  warn: Warn,
): readonly Entry[] {
  if (cases.kind === 'list') {
    return cases.items.length > 0 ? cases.items : refuse(cases, 'the list of cases is empty');
  }
  if (cases.kind === 'mapping' || cases.text === '') {
    refuse(cases, `cases must be a list or the path of a CSV file, but is ${describeEntry(cases)}`);
  }
  return readCasesTable(besideCampaign(campaignPath, cases.text), model, cases.place, warn);
}

function refuseSize(
  factors: readonly Factor[],
  total: number,
  { most, noun }: { most: number; noun: string },
): never {
  const spell = (count: number): string => count.toLocaleString('en-US');
  const named = factors.flatMap((factor) =>
    factor.count > 1 ? [`${spell(factor.count)} ${factor.noun}`] : [],
  );
  refuse(
    factors.reduce((largest, factor) => (factor.count >= largest.count ? factor : largest)),
    `the campaign reaches ${spell(total)} ${noun} here, and the limit is ${spell(most)}` +
      (named.length > 0 ? ` (${named.join(' × ')})` : ''),
  );
}
