// Ishigami's function, the usual test of sensitivity indices, as a model without noise.
import { defineModel } from 'episweep';

export default defineModel({
  name: 'ishigami',
  parameters: { x1: { type: 'real' }, x2: { type: 'real' }, x3: { type: 'real' } },
  tables: { points: { y: 'sin x1 + 7 sin² x2 + 0.1 x3⁴ sin x1' } },
  isDeterministic: true,
  replica({ x1, x2, x3 }, _, tally): void {
    tally.y[0] = Math.sin(x1) * (1 + 0.1 * x3 * x3 * x3 * x3) + 7 * Math.sin(x2) * Math.sin(x2);
  },
});
