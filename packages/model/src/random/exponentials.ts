// Samples the exponential distribution, for waiting times in hot loops.
import type { Xoshiro } from './xoshiro.js';

// The ziggurat of Marsaglia and Tsang (2000): where its tail starts, and the area of each layer.
const LAYERS: number = 256;
const TAIL_START: number = 7.69711747013105;
const LAYER_AREA: number = 3.949659822581557e-3;

/** Of a random word, 8 bits choose the layer and 24 the place in it. */
const STEP: number = 1 / (1 << 24);

/** Layer i is as wide as `EDGES[i]`, and lies wholly under the curve up to `EDGES[i + 1]`. */
const EDGES: Float64Array = new Float64Array(LAYERS + 1);
EDGES.set([LAYER_AREA / Math.exp(-TAIL_START), TAIL_START]);
for (let i = 2; i < LAYERS; i++)
  EDGES[i] = -Math.log(LAYER_AREA / EDGES[i - 1] + Math.exp(-EDGES[i - 1]));

/** Exponential numbers of mean 1. All but 2% cost one random word and no logarithm. */
export class Exponentials {
  constructor(private readonly generator: Xoshiro) {}

  next(): number {
    const random = this.generator.int32();
    const layer = random & (LAYERS - 1);
    const x = ((random >>> 8) + 0.5) * STEP * EDGES[layer];
    return x < EDGES[layer + 1] ? x : this.acceptOrRedraw(layer, x);
  }

  private acceptOrRedraw(layer: number, x: number): number {
    if (layer === 0) return TAIL_START + this.next();
    const floor = Math.exp(-EDGES[layer]);
    const height = floor + this.generator.uniform() * (Math.exp(-EDGES[layer + 1]) - floor);
    return height < Math.exp(-x) ? x : this.next();
  }
}
