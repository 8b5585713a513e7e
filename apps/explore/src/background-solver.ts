// Solves the model in a web worker. Both sides are here: the worker's and the page's.
import { compartments } from '@episweep/compartments';
import { findModel, messageOf, type Model } from '@episweep/model';
import { type Request, type Solution, solve } from './solve.js';

/**
 * When the values change, a running solution gets this long to finish and be shown. After that it
 * is abandoned.
 */
const PATIENCE_MS: number = 400;

/** The web worker's side: solves each campaign that the page posts. */
export function answerRequests(): void {
  let model: Model | undefined;
  self.onmessage = ({ data: request }: MessageEvent<Request>): void => {
    const { spec } = request;
    try {
      self.postMessage(
        solve((model ??= findModel([compartments], spec.model, spec.definition)), request),
      );
    } catch (error) {
      self.postMessage(messageOf(error));
    }
  };
}

/**
 * The page's side. It hands campaigns to the worker, so that the sliders still move while a large
 * population is being solved.
 */
export class BackgroundSolver {
  private readonly url: string;
  private worker: Worker | undefined;
  private isBusy: boolean = false;
  private waiting: Request | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    script: string,
    private readonly solved: (solution: Solution | string, isLatest: boolean) => void,
  ) {
    this.url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  }

  request(request: Request): void {
    this.waiting = request;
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
