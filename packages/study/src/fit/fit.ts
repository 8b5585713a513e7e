// A fit finds the values of some free parameters that make the data most likely, once for each
// combination of the other parameters. Workers do its tasks as computations. At the end the model is run
// at the fitted values like any point, which gives the model's own tables and warnings.
import { type Campaign, type Conflict, contentOf } from '@episweep/campaign';
import {
  decodeFitData,
  type FitData,
  fitTaskValues,
  formatCount,
  type Values,
} from '@episweep/model';
import { cutoff95 } from '@episweep/stats';
import { BlockRequest, RequestFactory } from '../requests.js';
import type { Study, StudyKind } from '../study.js';
import { fitRounds } from './rounds.js';
import { FIT_KEY, fitOf } from './settings.js';
import { FitTables, quantitiesOf } from './tables.js';

export const fitStudy: StudyKind = {
  key: FIT_KEY,
  partNoun: 'fit',
  start(campaign) {
    const [data, tables] = [dataOf(campaign), new FitTables(campaign)];
    return campaign.points.map((point) => runFit(campaign, point, data, tables));
  },
  tables: (campaign) => new FitTables(campaign).columns,
  findConflict,
  chooses: (campaign) => Object.keys(fitOf(campaign).free),
  describe(campaign) {
    const { free, data, starts } = fitOf(campaign);
    const names = Object.keys(free).join(', ');
    return {
      verb: 'run',
      task: `for ${names} against ${data}, from ${formatCount(starts, 'start')}`,
    };
  },
  headlines(campaign) {
    const { data, noise } = fitOf(campaign);
    const scale = {
      normal: ['sigma'],
      poisson: ['chi2'],
      'negative-binomial': ['dispersion', 'chi2'],
    }[noise];
    return {
      fit: {
        title: `fit to ${data}`,
        results: ['parameter', 'value', 'low', 'high', 'log_likelihood', 'status'],
      },
      noise: { title: `${noise} noise`, results: ['of', 'values', ...scale, 'r2'] },
      optima: { title: 'optima', results: ['optimum', 'parameter', 'value', 'log_likelihood'] },
    };
  },
};

/** The data are the last of a campaign's inputs. */
export function dataOf({ inputs }: Campaign): FitData {
  return decodeFitData(contentOf(inputs[inputs.length - 1]));
}

/** The point that is run with some values of the free parameters. It lasts at least as long as the data. */
function fittedPoint(
  campaign: Campaign,
  fixed: Values,
  values: ArrayLike<number>,
  { times }: FitData,
): Values {
  const free = Object.keys(fitOf(campaign).free).map((name, j) => [name, values[j]] as const);
  const duration = Math.max(Number(fixed.duration), times[times.length - 1]);
  return { ...fixed, duration, ...Object.fromEntries(free) };
}

function* runFit(campaign: Campaign, fixed: Values, data: FitData, tables: FitTables): Study {
  const { model, spec, inputs } = campaign;
  const { noise, free, starts } = fitOf(campaign);
  const { times, columns } = data;
  const parameters = Object.keys(free).length;
  const observe = model.fittable?.observed.map(({ expression }) => expression) ?? [];
  const setup = { noise, free, observe, rows: times.length, lastTime: times[times.length - 1] };
  const cutoff = cutoff95(
    noise,
    columns.flat().filter((value) => value !== null).length,
    parameters,
  );
  // How long and how closely the fitted point is recorded changes nothing of the fit.
  const solved = { ...fixed, duration: setup.lastTime, record_every: 0 };
  const requests: BlockRequest[] = [];
  const findings = yield* fitRounds({
    seed: spec.seed,
    starts,
    parameters,
    hasR0: quantitiesOf(campaign).length > parameters,
    cutoff,
    request(task) {
      const values = fitTaskValues(solved, inputs[inputs.length - 1].sha256, setup, task);
      requests.push(new BlockRequest(model, spec.seed, fixed, values));
      return requests[requests.length - 1];
    },
  });
  if (!findings) return { requests, rows: () => [] };
  const best = findings.optima.at(0)?.summary.values;
  if (best) {
    const point = new RequestFactory(campaign).forReplicas(
      fittedPoint(campaign, fixed, best, data),
      1,
    );
    requests.push(point);
    yield { requests: [point], wantsEstimates: false };
  }
  return {
    requests,
    rows: ({ warnings }) => tables.rows(fixed, findings, { data, cutoff }, warnings),
  };
}

function findConflict(campaign: Campaign): Conflict | undefined {
  const { model, spec, points } = campaign;
  if (spec.design?.indices)
    return { key: 'indices', cause: 'a campaign cannot have both indices and a fit' };
  const [data, lows] = [dataOf(campaign), Object.values(fitOf(campaign).free).map(([low]) => low)];
  for (const fixed of points) {
    const conflict = model.check?.(fittedPoint(campaign, fixed, lows, data), spec.analysis);
    if (conflict) return { ...conflict, value: fixed[conflict.key] };
  }
  return undefined;
}
