import { type Campaign, cellOf, MIN_CONTROL_VALUES, pointOrder } from '../campaign/campaign.js';
import { contentResolver } from '../campaign/inputs.js';
import { canonical } from '../identity.js';
import type { Values } from '../model.js';
import { CellSearch } from './cell-search.js';
import { type BlockStore, completionOf, Demand, gridRound, type Round } from './round.js';

/**
 * What asks for blocks: one round for a grid, and several for a search, with all cells side by side.
 * It keeps no state on disk. It depends only on the blocks that it has asked for, so playing it
 * again over a journal brings it back to where it stopped.
 */
export class Study {
  /** The round to compute now. Empty when the study is over. */
  round: Round;
  /** Counted from 1. */
  roundNumber: number = 1;
  /** One for each cell; none for a grid. */
  readonly searches: readonly CellSearch[];
  private readonly grid: Round = [];
  /** For a model with `cellColumns`: each cell's run without the control parameter. */
  private readonly cellRuns: Map<string, Demand> = new Map();

  constructor(readonly campaign: Campaign) {
    const { search } = campaign.spec;
    this.searches = search
      ? campaign.points.map((cell) => new CellSearch(campaign, search, cell))
      : [];
    if (!search) this.grid = gridRound(campaign);
    this.addCellRuns();
    this.round = [...(search ? this.pending() : this.grid), ...this.cellRuns.values()];
  }

  cellRunOf(cell: Values): Demand | undefined {
    return this.cellRuns.get(canonical(cell));
  }

  /** Moves on to the next round. It yields after each cell, so that the caller can pause. */
  *advance(store: BlockStore): Generator<void, void> {
    for (const search of this.searches) if (!search.verdict) yield search.advance(store);
    this.round = this.pending();
    this.roundNumber++;
  }

  /** Moves past all rounds that the store holds whole. */
  *replay(store: BlockStore): Generator<void, void> {
    while (this.round.length > 0) {
      const { blocks, blocksDone } = completionOf(this.round, store);
      if (blocksDone < blocks) return;
      yield* this.advance(store);
    }
  }

  /** Every point asked for so far, in the tables' order. */
  asked(): Round {
    if (this.searches.length === 0) return this.grid;
    const compare = pointOrder(this.campaign.model);
    return this.searches.flatMap(({ asked }) => asked).sort((a, b) => compare(a.point, b.point));
  }

  /** All that the tables rest on. */
  everything(): Round {
    return [...this.asked(), ...this.cellRuns.values()];
  }

  private addCellRuns(): void {
    const { model, spec, points, inputs } = this.campaign;
    if (!model.transition?.cellColumns) return;
    const resolve = contentResolver(model, inputs);
    const counts = new Map<string, number>();
    for (const point of points) {
      const cell = cellOf(point, model.transition.control);
      const key = canonical(cell);
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      if (spec.search || count === MIN_CONTROL_VALUES)
        this.cellRuns.set(key, new Demand(model, spec.seed, cell, resolve(cell), 0));
    }
  }

  private pending(): Round {
    return this.searches.flatMap(({ pending }) => pending);
  }
}
