// Adds arrays of numbers without rounding, so that a sum does not depend on which terms were added
// first, or on which machine added them. The method is that of J. R. Shewchuk, Discrete &
// Computational Geometry 18, 305 (1997): what one addition rounds off is itself a double, and is kept.

/**
 * An array of sums, each of which is the exact total of its entries in all layers. Whole numbers
 * below 2⁵³ need one layer, and other numbers mostly two. A sum that overflows, or has a term that is
 * not finite, is infinite or NaN in the first layer.
 */
export type Layers = Float64Array[];

/** Adds `values` to the sums, which grow to the length of the longest array added. */
export function addExactly(layers: Layers, values: Float64Array): void {
  if (layers.length === 0) layers.push(new Float64Array(values.length));
  if (layers[0].length < values.length)
    layers.forEach((layer, depth) => (layers[depth] = new Float64Array(values.length)).set(layer));
  const first = layers[0];
  for (let i = 0; i < values.length; i++) {
    let term = values[i];
    for (let depth = 0, layer = first; ;) {
      const earlier = layer[i];
      layer[i] = earlier + term;
      term = roundedOff(earlier, term);
      // NaN fails this test too.
      if (!(term > 0 || term < 0)) break;
      layer = layers[++depth] ??= new Float64Array(first.length);
    }
  }
}

/** The double nearest to each sum. */
export function roundLayers(layers: readonly Float64Array[]): Float64Array {
  const [first, second] = layers;
  if (layers.length === 1) return first;
  if (layers.length === 2) return first.map((value, i) => value + second[i]);
  const parts = new Float64Array(layers.length);
  return first.map((value, i) => (Number.isFinite(value) ? roundSum(layers, i, parts) : value));
}

/** Exactly a + b less the double `a + b`, by Knuth's two-sum. */
function roundedOff(a: number, b: number): number {
  const sum = a + b;
  const partOfB = sum - a;
  return a - (sum - partOfB) + (b - partOfB);
}

function roundSum(layers: readonly Float64Array[], i: number, parts: Float64Array): number {
  // Rewrite the sum as parts whose bits do not overlap, the smallest first.
  let count = 0;
  for (const layer of layers) {
    let [term, kept] = [layer[i], 0];
    for (let part = 0; part < count; part++) {
      const rest = roundedOff(term, parts[part]);
      term += parts[part];
      if (rest !== 0) parts[kept++] = rest;
    }
    parts[kept] = term;
    count = kept + 1;
  }
  let [sum, rest] = [parts[--count], 0];
  while (count > 0 && rest === 0) {
    rest = roundedOff(sum, parts[--count]);
    sum += parts[count];
  }
  // If the last addition was a tie, the next smaller part decides which way it goes.
  const isTie = rest !== 0 && sum + 2 * rest - sum === 2 * rest;
  return isTie && count > 0 && Math.sign(parts[count - 1]) === Math.sign(rest)
    ? sum + 2 * rest
    : sum;
}
