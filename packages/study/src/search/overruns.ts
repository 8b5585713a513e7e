// Warns before a search does far more work than was forecast for it. A cell is one value for each
// parameter but the one that is searched.
import { type Campaign, sweptNames } from '@episweep/campaign';
import { describeValues, formatCount, formatDuration } from '@episweep/model';
import { RequestFactory, type Round } from '../requests.js';
import { addWork, NO_WORK, workloadOf } from '../shards/workload.js';
import type { CostWatch, Workload } from '../study.js';
import { forecastCell, forecastSearch } from './forecast.js';

/** A warning comes at this many times the forecast, and again at this many times the last warning. */
const FACTOR: number = 3;

/** Less CPU time than this is not worth a warning. */
const LEAST_SECONDS: number = 30;

/** After this many warnings, a cell gets one only if it is by `FACTOR` the costliest so far. */
const MOST_WARNINGS: number = 10;

/** The work that one cell has asked for, or that all have. */
class Account {
  work: Workload = NO_WORK;
  /** The CPU time that the last warning gave. */
  warnedSeconds: number = 0;
  private forecast: Workload | undefined;

  constructor(private readonly makeForecast: () => Workload) {}

  /**
   * Describes the work and its forecast, if the work is far past that. A model without a `cost` has no
   * forecast of its time, so there the replicas are compared.
   */
  overrun(pace: number, hasCost: boolean): string | undefined {
    const seconds = pace * this.work.seconds;
    if (seconds < Math.max(LEAST_SECONDS, FACTOR * this.warnedSeconds)) return undefined;
    const forecast = this.forecastOnce();
    const { replicas } = this.work;
    const ratio = hasCost ? seconds / forecast.seconds : replicas / forecast.replicas;
    if (!(ratio > FACTOR)) return undefined;
    this.warnedSeconds = seconds;
    const expected = hasCost
      ? formatDuration(forecast.seconds)
      : formatCount(forecast.replicas, 'replica');
    return (
      `was forecast to take ${expected}, but its next round brings it to about ${formatDuration(seconds)} of CPU time and ` +
      `${formatCount(replicas, 'replica')}, and more may follow. ` +
      'To spend less, stop it and run it again with a looser tolerance or a lower max_replicas; finished work is kept.'
    );
  }

  private forecastOnce(): Pick<Workload, 'seconds' | 'replicas'> {
    try {
      return (this.forecast ??= this.makeForecast());
    } catch {
      // A user's `cost` may fail at a value that the search never visits, which must not stop it.
      return (this.forecast = { ...NO_WORK, seconds: Infinity, replicas: Infinity });
    }
  }
}

interface CellAccount {
  readonly account: Account;
  roundsCounted: number;
  /** The most blocks that the cell has asked for of each point. */
  readonly blocks: Map<string, number>;
}

export class Overruns implements CostWatch {
  private readonly factory: RequestFactory;
  private readonly cells: CellAccount[] = [];
  /** Many cells may each be too short for a warning, and far too long together. */
  private readonly whole: Account;
  private warnings: number = 0;
  private mostWarnedSeconds: number = 0;

  constructor(private readonly campaign: Campaign) {
    this.factory = new RequestFactory(campaign);
    this.whole = new Account(() => forecastSearch(campaign));
  }

  check(part: number, rounds: readonly Round[], pace: number): string | undefined {
    const { campaign, whole } = this;
    const { model, points } = campaign;
    const account = this.count(part, rounds);
    const isMuted =
      this.warnings >= MOST_WARNINGS &&
      pace * account.work.seconds < FACTOR * this.mostWarnedSeconds;
    const ofCell = !isMuted && account.overrun(pace, Boolean(model.cost));
    if (!ofCell) {
      const ofWhole = whole.overrun(pace, Boolean(model.cost));
      return ofWhole && `the search ${ofWhole}`;
    }
    this.warnings++;
    this.mostWarnedSeconds = Math.max(this.mostWarnedSeconds, account.warnedSeconds);
    whole.warnedSeconds = pace * whole.work.seconds;
    const name = describeValues(
      Object.fromEntries(sweptNames(points).map((swept) => [swept, points[part][swept]])),
    );
    return `the search ${name && `at ${name} `}${ofCell}`;
  }

  /** Adds what is new in a cell's rounds to its account and to the whole search's. */
  private count(part: number, rounds: readonly Round[]): Account {
    const { campaign, factory, whole } = this;
    const cell = (this.cells[part] ??= {
      account: new Account(() => forecastCell(campaign, campaign.points[part], factory)),
      roundsCounted: 0,
      blocks: new Map<string, number>(),
    });
    for (const round of rounds.slice(cell.roundsCounted)) {
      const added = round.flatMap((request) => {
        const earlier = cell.blocks.get(request.key) ?? 0;
        if (request.blocks <= earlier) return [];
        cell.blocks.set(request.key, request.blocks);
        return earlier > 0 ? factory.forBlocks(request.point, request.blocks - earlier) : request;
      });
      const work = workloadOf(campaign.model, added);
      for (const account of [cell.account, whole]) account.work = addWork(account.work, work, 1);
    }
    cell.roundsCounted = rounds.length;
    return cell.account;
  }
}
