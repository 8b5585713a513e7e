// The size of a periodic square lattice, and the arithmetic of its sites.
import type { NumberParameter } from '@episweep/model';

export const MAX_SIZE: number = 8192;

export function sizeParameter(description: string, fallback: number): NumberParameter {
  return { type: 'integer', description, default: fallback, min: 2, max: MAX_SIZE };
}

/**
 * The number of bits in a coordinate. Site (x, y) is numbered y << shift | x, so that its
 * coordinates cost no division.
 */
export function coordinateBits(size: number): number {
  return 32 - Math.clz32(size - 1);
}

/** What to add to a coordinate to get the previous one, on a ring of `size` sites. */
export function offsetToPrevious(coordinate: number, size: number): number {
  return coordinate === 0 ? size - 1 : -1;
}

/** What to add to a coordinate to get the next one, on a ring of `size` sites. */
export function offsetToNext(coordinate: number, size: number): number {
  return coordinate === size - 1 ? 1 - size : 1;
}
