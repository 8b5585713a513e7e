import type { NumberParameter } from '@episweep/model';

export const MAX_SIZE: number = 8192;

export function sizeParameter(description: string, fallback: number): NumberParameter {
  return { type: 'integer', description, default: fallback, min: 2, max: MAX_SIZE };
}

/** Site (x, y) is numbered y << shift | x, so that its coordinates cost no division. */
export function shiftFor(size: number): number {
  return 32 - Math.clz32(size - 1);
}

/** The offsets to the previous and the next coordinate on a ring. */
export function offsetToPrevious(coordinate: number, size: number): number {
  return coordinate === 0 ? size - 1 : -1;
}

export function offsetToNext(coordinate: number, size: number): number {
  return coordinate === size - 1 ? 1 - size : 1;
}
