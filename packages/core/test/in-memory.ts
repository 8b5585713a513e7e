import { pointsOf } from '../src/campaign/index.js';
import { runShard } from '../src/index.js';
import { gridRound, ShardPlan, Study, tabulate } from '../src/study/index.js';

export function campaignOf(
  model,
  {
    parameters,
    cases,
    search,
    analysis,
    inputs = [],
    seed = 1,
    replicas = model.defaultReplicas ?? 1,
  },
) {
  const defaults = (specs) =>
    Object.fromEntries(
      Object.entries(specs)
        .filter(([, spec]) => spec.default !== undefined)
        .map(([name, spec]) => [name, spec.default]),
    );
  const method =
    search && model.transition.methods.find(({ name }) => name === (search.method ?? name));
  const fixed = defaults(model.parameters);
  for (const name of method?.chooses ?? []) delete fixed[name];
  const spec = {
    model: model.name,
    seed,
    replicas,
    parameters: { ...fixed, ...parameters },
    ...(search && { search: { max_replicas: 1e7, method: method.name, ...search } }),
    ...(cases && { cases }),
    analysis: { ...defaults(model.analysis), ...analysis },
  };
  return { spec, model, points: pointsOf(spec, model), inputs };
}

export class MemoryStore {
  blocks = new Map();
  add = ({ key, block, tally }) => this.blocks.set(`${key}/${block}`, tally);
  has = (key, block) => this.blocks.has(`${key}/${block}`);
  count = (key, end) =>
    Array.from({ length: end }, (_, block) => this.has(key, block)).filter(Boolean).length;
  read = (key, block) => ({ tally: this.blocks.get(`${key}/${block}`), cpuSeconds: 0 });
}

export function* blocksOf(campaign, round = gridRound(campaign), store = undefined) {
  for (const { demands, ...range } of new ShardPlan(campaign.model, round, store).shards()) {
    const points = demands.map(({ parameters }) => parameters);
    yield* runShard(campaign.model, campaign.spec.seed, { ...range, points });
  }
}

/** Runs a campaign on this thread, and gives its tables as arrays of row objects. */
export function runInMemory(model, options, store) {
  return tablesOf(campaignOf(model, options), store);
}

export function tablesOf(campaign, store = new MemoryStore()) {
  const study = new Study(campaign);
  while (study.round.length > 0) {
    for (const result of blocksOf(campaign, study.round, store)) store.add(result);
    Array.from(study.advance(store));
  }
  const tables = {};
  const rows = tabulate(study, store);
  for (let next = rows.next(); ; next = rows.next()) {
    if (next.done) return { ...tables, warnings: next.value.warnings };
    const { table, length, columns, fixed } = next.value;
    for (let i = 0; i < length; i++) {
      const cells = Object.entries({ ...fixed, ...columns }).map(([name, cell]) => [
        name,
        typeof cell === 'object' ? cell[i] : cell,
      ]);
      (tables[table] ??= []).push(Object.fromEntries(cells));
    }
  }
}

export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function standardDeviation(values) {
  const centre = mean(values);
  return Math.sqrt(
    values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1),
  );
}

/** The scatter of a column over independent runs, in units of its reported standard error. */
export function scatterOverError(rows, name) {
  const reported = Math.sqrt(mean(rows.map((row) => row[`${name}_se`] ** 2)));
  return standardDeviation(rows.map((row) => row[name])) / reported;
}
