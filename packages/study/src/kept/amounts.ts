// Decides how many replicas of each point are kept: as many as `keep` asks for, or by default as many
// as fit a small allowance for the whole campaign.
import {
  type Campaign,
  givenLevels,
  renamedParameter,
  tabulatedParameters,
} from '@episweep/campaign';
import {
  formatCount,
  KEPT_KINDS,
  type KeptKind,
  type KeptShape,
  keptWidth,
  type Model,
} from '@episweep/model';
import type { BlockRequest, Round } from '../requests.js';
import { KEPT_TABLE_COLUMNS, ROW_KEYS } from './columns.js';
import { KeptPart, likelyWidth, MOST_RECORD_VALUES, NOTHING_KEPT } from './part.js';

/**
 * The default: the `most` replicas of a point, the `values` of all points together, and the `fewest`
 * replicas that are worth keeping. Writing and summing up that many values takes some tens of
 * milliseconds. Samples cost less, because they get no table of their own.
 */
const DEFAULTS: Readonly<Record<KeptKind, { most: number; values: number; fewest: number }>> = {
  outcomes: { most: 10_000, values: 200_000, fewest: 64 },
  courses: { most: 100, values: 100_000, fewest: 8 },
  samples: { most: 8, values: 2_100_000, fewest: 1 },
};

/** One quantity of all kept replicas is sorted in memory, where this many values take 340 MB. */
export const MOST_SORTED_VALUES: number = 20_000_000;

/** A block's values travel as one array. */
const MOST_BLOCK_VALUES: number = 20_000_000;

/** A point's values are read once for each `MOST_SORTED_VALUES` of them. */
const MOST_POINT_VALUES: number = 500_000_000;

/** These take 16 GB in the journal, and more in the tables. */
const MOST_CAMPAIGN_VALUES: number = 2_000_000_000;

/** The journal's index takes this for a record. Beside its full records, a point has at most about so many. */
const [INDEX_BYTES, MOST_SPANS] = [150, 100_000];

/** The key under `keep` that decides on a kind. The samples of a long run count as its outcomes. */
const keyOf = (kind: KeptKind): 'outcomes' | 'courses' => (kind === 'courses' ? kind : 'outcomes');

export class KeptAmounts {
  /** The replicas that each point keeps, if it has so many. Infinity stands for all. */
  readonly replicas: Record<KeptKind, number> = { outcomes: 0, courses: 0, samples: 0 };
  /** The kinds that the model has and the default leaves out, because they are too many. */
  private readonly beyondDefault: KeptKind[] = [];
  private readonly keepsAny: boolean;

  /** The default depends on the points of the study's first round. It applies only if `hasDefault`. */
  constructor(
    private readonly campaign: Campaign,
    private readonly firstRound: Round,
    hasDefault: boolean,
  ) {
    const defaults = hasDefault && !findNameClash(campaign) ? this.defaults() : undefined;
    for (const kind of KEPT_KINDS) {
      const given = campaign.spec.keep?.[keyOf(kind)];
      this.replicas[kind] = given === 'all' ? Infinity : (given ?? defaults?.[kind] ?? 0);
      if (given === undefined && defaults?.[kind] === 0) this.beyondDefault.push(kind);
    }
    this.keepsAny = KEPT_KINDS.some((kind) => this.replicas[kind] > 0);
  }

  /**
   * What is kept of a request. A later round of a study may ask for more replicas than a point can
   * keep, and then the first are kept.
   */
  partsOf(request: BlockRequest, isLimited: boolean = true): readonly KeptPart[] {
    const shape = this.keepsAny && shapeOf(this.campaign.model, request);
    if (!shape) return NOTHING_KEPT;
    return KEPT_KINDS.flatMap((kind) => {
      const replicas = Math.min(
        this.replicas[kind],
        request.blocks * request.replicasPerBlock,
        isLimited ? mostReplicas(shape, kind) : Infinity,
      );
      const isKept = replicas > 0 && keptWidth(shape, kind) > 0;
      return isKept ? [new KeptPart(request, shape, kind, replicas)] : [];
    });
  }

  /** Finds what `keep` asks for beyond a limit, or cannot be written as a table. */
  findConflict(largestRound?: Round): { key: string; cause: string } | undefined {
    const { keep } = this.campaign.spec;
    const clash = (keep?.outcomes || keep?.courses) && findNameClash(this.campaign);
    if (clash) return { key: keep?.outcomes ? 'keep.outcomes' : 'keep.courses', cause: clash };
    return (
      this.findExcess(this.firstRound, false) ??
      (largestRound && this.findExcess(largestRound, true))
    );
  }

  private findExcess(round: Round, isLargest: boolean): { key: string; cause: string } | undefined {
    const [when, other] = isLargest ? ['at max_replicas, ', 'max_replicas or '] : ['', ''];
    let total = 0;
    for (const request of round)
      for (const { shape, kind, replicas, perBlock } of this.partsOf(request, false)) {
        const width = likelyWidth(shape, kind);
        total += replicas * width;
        const advice = `Lower ${other}keep.${keyOf(kind)}${kind === 'courses' ? ', or record fewer times' : ''}.`;
        const cause =
          replicas > mostReplicas(shape, kind)
            ? `a point would keep the ${keyOf(kind)} of ${formatCount(replicas, 'replica')}, and its limit is ${formatCount(mostReplicas(shape, kind))}`
            : perBlock * width > MOST_BLOCK_VALUES
              ? `one block would keep ${formatCount(perBlock * width)} values of ${keyOf(kind)}, and the limit is ${formatCount(MOST_BLOCK_VALUES)}`
              : total > MOST_CAMPAIGN_VALUES &&
                `the points together would keep over ${formatCount(MOST_CAMPAIGN_VALUES)} values, which is the limit`;
        if (cause) return { key: `keep.${keyOf(kind)}`, cause: `${when}${cause}. ${advice}` };
      }
    return undefined;
  }

  /** Says which of the keys that the campaign gives have no effect. */
  warnings(): string[] {
    const { campaign, firstRound } = this;
    const { model, spec } = campaign;
    const keeps = (key?: string): boolean =>
      firstRound.some((request) =>
        this.partsOf(request).some(({ kind }) => !key || keyOf(kind) === key),
      );
    const isRandom = (): boolean => firstRound.some((request) => shapeOf(model, request));
    const lacks = {
      outcomes: 'gives no outcomes of single replicas',
      courses: 'records no time course of single replicas at these points',
    };
    const ignored = (['outcomes', 'courses'] as const)
      .filter((key) => spec.keep?.[key] && !keeps(key))
      .map(
        (key) =>
          `${model.name} ${isRandom() ? lacks[key] : 'has no noise at these points'}, so keep.${key} is ignored`,
      );
    return givenLevels(campaign) && ignored.length === 0 && !keeps()
      ? ['no replicas are kept, so there are no quantiles. The key "keep" asks for some.']
      : ignored;
  }

  /** The memory that the tables of the replicas kept in a round take: to sum up one point, and to index all. */
  tableBytes(round: Round): number {
    let [most, index] = [0, 0];
    for (const request of round)
      for (const { shape, kind, replicas, blocks } of this.partsOf(request)) {
        const values = replicas * likelyWidth(shape, kind);
        const sorted = kind === 'samples' ? values : replicas;
        const gathered = Math.min(values, MOST_SORTED_VALUES);
        // The records that have been read take about as much again, until they are collected.
        most = Math.max(most, 2 * 8 * gathered + 9 * sorted);
        index += INDEX_BYTES * Math.min(blocks, MOST_SPANS + values / MOST_RECORD_VALUES);
      }
    return most + index;
  }

  /** What is kept, in words. Undefined if the campaign has nothing that could be. */
  describe(): string | undefined {
    const clash = findNameClash(this.campaign);
    if (clash && this.firstRound.some((request) => shapeOf(this.campaign.model, request)))
      return `nothing, because ${clash}`;
    const most = { outcomes: 0, courses: 0 };
    for (const { kept } of this.firstRound)
      for (const { kind, replicas } of kept)
        if (kind !== 'samples') most[kind] = Math.max(most[kind], replicas);
    const counts = [formatCount(most.outcomes, 'outcome'), formatCount(most.courses, 'course')];
    const beyond = this.beyondDefault.map((kind) =>
      kind === 'samples' ? 'stationary distributions' : kind,
    );
    if (beyond.length === 0 && most.outcomes + most.courses === 0) return undefined;
    const advice = `; there are too many ${beyond.join(' and ')} for the default, so they need "keep"`;
    return `${counts.join(' and ')} a point${beyond.length > 0 ? advice : ''}`;
  }

  /** The replicas of each point that fit the default. Undefined for a kind that no point has. */
  private defaults(): Partial<Record<KeptKind, number>> {
    const widths = { outcomes: 0, courses: 0, samples: 0 };
    const fitting = (kind: KeptKind): number => Math.floor(DEFAULTS[kind].values / widths[kind]);
    const isBeyond = (kind: KeptKind): boolean => fitting(kind) < DEFAULTS[kind].fewest;
    for (const request of this.firstRound) {
      const shape = shapeOf(this.campaign.model, request);
      if (!shape) continue;
      for (const kind of KEPT_KINDS) widths[kind] += likelyWidth(shape, kind);
      // A million points need not be looked at to find that they are too many.
      if (isBeyond('outcomes'))
        return Object.fromEntries(KEPT_KINDS.flatMap((kind) => (widths[kind] ? [[kind, 0]] : [])));
    }
    return Object.fromEntries(
      KEPT_KINDS.filter((kind) => widths[kind] > 0).map((kind) => [
        kind,
        isBeyond(kind) ? 0 : Math.min(DEFAULTS[kind].most, fitting(kind)),
      ]),
    );
  }
}

/** Undefined for a request that has no random replicas. */
function shapeOf(model: Model, { isComputation, parameters }: BlockRequest): KeptShape | undefined {
  return isComputation || model.isExact?.(parameters) ? undefined : model.keptShape(parameters);
}

function mostReplicas(shape: KeptShape, kind: KeptKind): number {
  const width = keptWidth(shape, kind);
  return Math.floor(
    Math.min(MOST_SORTED_VALUES / (kind === 'samples' ? width : 1), MOST_POINT_VALUES / width),
  );
}

/** Says which name of the model's own is also a name in the tables of kept replicas, if one is. */
function findNameClash(campaign: Campaign): string | undefined {
  const { model } = campaign;
  const table = Object.keys(KEPT_TABLE_COLUMNS).find((name) => Object.hasOwn(model.tables, name));
  if (table)
    return `keep writes a table ${table}, as ${model.name} does. Rename the model's table.`;
  if (Object.hasOwn({ ...model.tables.points, ...model.tables.series }, 'replica'))
    return 'keep writes a column replica, so no result can have that name';
  const parameters = tabulatedParameters(campaign);
  const renamed = Object.values(KEPT_TABLE_COLUMNS)
    .flat()
    .flatMap(({ name }) => (parameters.includes(name) ? renamedParameter(name) : []));
  const parameter = parameters.find((name) => ROW_KEYS.includes(name) || renamed.includes(name));
  return parameter && `keep writes a column ${parameter}, so no parameter can have that name`;
}
