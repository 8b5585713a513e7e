import { pointsOf } from '@episweep/campaign';
import { completeModel } from '@episweep/model';
import { LocalEstimator } from '../src/estimates/estimator.js';
import { MemoryStore, playInMemory } from '../src/in-memory.js';
import { StudyLoop } from '../src/loop.js';
import { unnumberedSubstrate } from '../src/tables/realisations.js';
import { Tabulation } from '../src/tables/tabulate.js';

export function campaignOf(
  definition,
  { parameters, cases, search, precision, design, analysis, keep, inputs = [], seed = 1, replicas },
) {
  const model = completeModel(definition);
  replicas ??= model.defaultReplicas;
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
    ...(precision && { precision }),
    ...(design && { design }),
    ...(cases && { cases }),
    ...(keep && { keep }),
    analysis: { ...defaults(model.analysis), ...analysis },
  };
  return { spec, model, points: pointsOf(spec, model), inputs };
}

/** The first round of a campaign's study, which for a grid is the only one. */
export const firstRound = (campaign) => new StudyLoop(campaign).round;

/** Runs a campaign on this thread, and gives its tables as arrays of row objects. */
export function runInMemory(model, options, store) {
  return tablesOf(campaignOf(model, options), store);
}

export function tablesOf(campaign, store = new MemoryStore(), kind = undefined) {
  const loop = new StudyLoop(campaign, kind);
  const estimator = new LocalEstimator(campaign, store);
  playInMemory(loop, store);

  const conclusion = loop.conclude();
  const unnumbered = unnumberedSubstrate(campaign.model, conclusion.points);
  const tabulation = new Tabulation(
    conclusion,
    store,
    Boolean(unnumbered && estimator.buildsAtRandom(unnumbered)),
  );
  const tables = {};
  const write = (steps) => {
    for (const { table, length, columns, fixed } of [...steps].filter(Boolean)) {
      for (let i = 0; i < length; i++) {
        const cells = Object.entries({ ...fixed, ...columns }).map(([name, cell]) => [
          name,
          typeof cell === 'object' && cell !== null ? cell[i] : cell,
        ]);
        (tables[table] ??= []).push(Object.fromEntries(cells));
      }
    }
  };
  let index = 0;
  for (const estimate of estimator.estimates(conclusion.points, tabulation.estimateOptions))
    write(tabulation.add(conclusion.points[index++], estimate));
  write(tabulation.finish());
  const { warnings, notes } = tabulation.summary();
  return { ...tables, warnings, ...(notes.length > 0 && { notes }) };
}
