import type { CampaignSpec } from '@episweep/campaign';
import { compartments } from '@episweep/compartments';
import { findModel, messageOf, type Model } from '@episweep/model';
import { type Solution, solve } from './solve.js';

/** A solution that takes longer is dropped when the values change. A quicker one is shown on the way. */
const PATIENCE_MS: number = 400;

export function answerRequests(): void {
  let model: Model | undefined;
  self.onmessage = ({ data: spec }: MessageEvent<CampaignSpec>): void => {
    try {
      self.postMessage(
        solve((model ??= findModel([compartments], spec.model, spec.definition)), spec),
      );
    } catch (error) {
      self.postMessage(messageOf(error));
    }
  };
}

/** Solves in a worker, so that the sliders still move while a large population takes its time. */
export class BackgroundSolver {
  private readonly url: string;
  private worker: Worker | undefined;
  private isBusy: boolean = false;
  private waiting: CampaignSpec | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    script: string,
    private readonly solved: (solution: Solution | string, isLatest: boolean) => void,
  ) {
    this.url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  }

  request(spec: CampaignSpec): void {
    this.waiting = spec;
    if (!this.isBusy) return this.next();
    this.timer ??= setTimeout(() => {
      this.worker?.terminate();
      this.worker = undefined;
      this.next();
    }, PATIENCE_MS);
  }

  private next(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isBusy = this.waiting !== undefined;
    if (!this.isBusy) return;
    this.worker ??= new Worker(this.url);
    this.worker.onmessage = ({ data }: MessageEvent<Solution | string>): void => {
      this.next();
      this.solved(data, !this.isBusy);
    };
    this.worker.postMessage(this.waiting);
    this.waiting = undefined;
  }
}
