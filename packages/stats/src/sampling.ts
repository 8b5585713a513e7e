// Samples that cover a unit cube more evenly than random points do. Each function gives one
// coordinate of all points.
import { directionNumbers } from './direction-numbers.js';

export const SOBOL_DIMENSIONS: number = 200;

const BITS: number = 32;
const WORDS: number = 0x1_0000_0000;

/** One coordinate of the first points of the Sobol sequence, in units of 2⁻³². `dimension` counts from 0. */
export function sobolWords(dimension: number, count: number): Uint32Array {
  const directions = directionsOf(dimension);
  const words = new Uint32Array(count);
  // In the order of the Gray code, each point differs from the one before by a single direction.
  for (let i = 1; i < count; i++) words[i] = words[i - 1] ^ directions[31 - Math.clz32(i & -i)];
  return words;
}

/**
 * The same coordinate in (0, 1), after Owen's nested scrambling: each bit is flipped or not, by a
 * hash of the bits above it. Each point is then uniform, and the set stays as even as it was. More
 * points leave the first ones as they are.
 */
export function scrambledSobol(
  dimension: number,
  count: number,
  random: () => number,
): Float64Array {
  const salts = Uint32Array.from({ length: BITS }, () => WORDS * random());
  return Float64Array.from(sobolWords(dimension, count), (word) => {
    let flips = 0;
    for (let bit = 0; bit < BITS; bit++) {
      const above = (word >>> 1) >>> (BITS - 1 - bit);
      flips = (flips << 1) | (mix(mix(above ^ salts[bit]) + salts[0]) >>> 31);
    }
    return (((word ^ flips) >>> 0) + 0.5) / WORDS;
  });
}

/** One coordinate of a Latin hypercube: a random value in each of `count` equal intervals, in random order. */
export function latinHypercube(count: number, random: () => number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const place = Math.floor((i + 1) * random());
    values[i] = values[place];
    values[place] = (i + random()) / count;
  }
  return values;
}

function directionsOf(dimension: number): Uint32Array {
  if (dimension === 0) return Uint32Array.from({ length: BITS }, (_, k) => 1 << (BITS - 1 - k));
  const lines = directionNumbers().split('\n');
  const [polynomial, ...initial] = lines[dimension - 1].split(' ').map(Number);
  const degree = initial.length;
  const directions = new Uint32Array(BITS);
  directions.set(initial.map((number, k) => number << (BITS - 1 - k)));
  for (let k = degree; k < BITS; k++) {
    directions[k] = directions[k - degree] >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >>> (degree - back)) & 1) directions[k] ^= directions[k - back];
  }
  return directions;
}

/** The last step of MurmurHash3, after which each bit depends on all that went in. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
