// A search finds the critical value for each cell, which is one value for each parameter but the
// control parameter. The model's method asks for points, round by round, until the value's error
// meets the tolerance.
import type { Campaign } from '@episweep/campaign';
import {
  canonical,
  type Method,
  type Probe,
  type SearchRoutine,
  type Values,
} from '@episweep/model';
import { type BlockRequest, RequestFactory } from '../requests.js';
import type { Answer, Question, Study, StudyKind } from '../study.js';
import { criticalColumns, criticalRow } from '../tables/critical.js';
import { forecastSearch } from './forecast.js';
import { Overruns } from './overruns.js';
import { SEARCH_COLUMNS, searchColumns, type SearchOutcome } from './row.js';
import { SEARCH_KEY, searchOf } from './settings.js';
import { requestFor, taskOf } from './task.js';

export const searchStudy: StudyKind = {
  key: SEARCH_KEY,
  partNoun: 'cell',
  hasRoughPoints: true,
  start(campaign) {
    const factory = new RequestFactory(campaign);
    return campaign.points.map((cell) => searchCell(campaign, cell, factory));
  },
  tables: (campaign) => ({ critical: [...criticalColumns(campaign), ...SEARCH_COLUMNS] }),
  chooses(campaign) {
    const { control, method } = searchOf(campaign);
    return [control, ...(method.chooses ?? [])];
  },
  method: (campaign): Method => searchOf(campaign).method,
  describe(campaign) {
    const { method, max_replicas: most } = searchOf(campaign).spec;
    return { verb: 'search', task: `by ${method}`, mostReplicas: most };
  },
  forecast: forecastSearch,
  watchCost: (campaign) => new Overruns(campaign),
};

function* searchCell(campaign: Campaign, cell: Values, factory: RequestFactory): Study {
  const probes = new CellProbes(campaign, cell, factory);
  const theory = factory.forTheory(cell);
  const outcome = yield* probes.runMethod(
    searchOf(campaign).method.search(taskOf(campaign, cell, factory)),
    theory ? [theory] : [],
  );
  const { location } = outcome;
  return {
    requests: [...probes.largest.values(), ...(theory ? [theory] : [])],
    rows(context) {
      const columns = {
        ...searchColumns(campaign, cell, outcome, context),
        replicas: probes.replicas,
      };
      return [criticalRow(campaign.model, { columns, location, theory }, context)];
    },
  };
}

/**
 * Turns the probes of one cell's method, which are the points that it asks for, into requests for
 * blocks. It keeps their replicas within the budget, `max_replicas`.
 */
class CellProbes {
  /** The largest request so far for each point. */
  readonly largest: Map<string, BlockRequest> = new Map();
  replicas: number = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly cell: Values,
    private readonly factory: RequestFactory,
  ) {}

  /** Runs the method to its end. `computations` are asked for together with its first points. */
  *runMethod(
    method: SearchRoutine,
    computations: readonly BlockRequest[],
  ): Generator<Question, SearchOutcome, Answer> {
    for (let step = method.next(); ; computations = []) {
      if (step.done) return step.value;
      const requests = this.requestsWithinBudget(step.value.probes);
      if (!requests && computations.length > 0)
        yield { requests: computations, wantsEstimates: false };
      if (!requests) return { status: 'budget spent', location: step.value.soFar };
      const simulated = yield { requests: [...requests, ...computations], wantsEstimates: true };
      if (!simulated) return { status: 'unfinished' };
      if (!simulated.every((simulatedPoint) => simulatedPoint !== undefined))
        return { status: 'failed' };
      step = method.next(simulated);
    }
  }

  /**
   * Charges the probes to the budget, and returns their requests. Undefined if the budget does not
   * cover them.
   */
  private requestsWithinBudget(probes: readonly Probe[]): BlockRequest[] | undefined {
    let { replicas } = this;
    const requests = probes.map((probe) => {
      const request = requestFor(this.campaign, this.cell, this.factory, probe);
      const earlier = this.largest.get(canonical(request.point));
      if (earlier && earlier.blocks >= request.blocks) return earlier;
      replicas += (request.blocks - (earlier?.blocks ?? 0)) * request.replicasPerBlock;
      return request;
    });
    if (replicas > searchOf(this.campaign).spec.max_replicas) return undefined;
    this.replicas = replicas;
    for (const request of requests) this.largest.set(canonical(request.point), request);
    return requests;
  }
}
