// Measures a field, which is one stock's values over the grid, and tells spots from stripes.
import FFT from 'fft.js';

export const PATTERNS: readonly string[] = ['uniform', 'spots', 'stripes'];
const [UNIFORM, SPOTS, STRIPES] = [0, 1, 2];

/** A field that varies by less than this share of the largest mean is uniform. */
const FLAT_SHARE: number = 1e-3;

export function momentsOf(field: Float64Array): { mean: number; sd: number } {
  const mean = field.reduce((sum, value) => sum + value, 0) / field.length;
  const square = field.reduce((sum, value) => sum + (value - mean) * (value - mean), 0);
  return { mean, sd: Math.sqrt(square / field.length) };
}

/**
 * The wavelength in cells and the index in `PATTERNS`, both for the field that varies most. The
 * pattern is NaN for a shape that does not repeat three times across the grid, such as a single
 * front.
 */
export function classify(
  fields: readonly Float64Array[],
  size: number,
): { wavelength: number; pattern: number } {
  const moments = fields.map(momentsOf);
  const sd = Math.max(...moments.map((field) => field.sd));
  if (sd <= FLAT_SHARE * Math.max(...moments.map(({ mean }) => Math.abs(mean))))
    return { wavelength: NaN, pattern: UNIFORM };
  const chosen = moments.findIndex((field) => field.sd === sd);
  const deviations = fields[chosen].map((value) => value - moments[chosen].mean);
  const wavelength = dominantWavelength(deviations, size);
  if (3 * wavelength > size) return { wavelength, pattern: NaN };
  // A spot covers about a third of a wavelength squared, and a stripe goes on for several.
  const areas = patchAreas(deviations, size);
  const total = (some: number[]): number => some.reduce((sum, area) => sum + area, 0);
  const inStripes = total(areas.filter((area) => area > wavelength * wavelength));
  return { wavelength, pattern: 2 * inStripes > total(areas) ? STRIPES : SPOTS };
}

/**
 * The wavelength, in cells, at the top of the power spectrum summed over directions. k is the wave
 * number.
 */
function dominantWavelength(deviations: Float64Array, size: number): number {
  // The transform needs a power of two, so the field is padded with zeros.
  const length = 1 << (32 - Math.clz32(size - 1));
  const fft = new FFT(length);
  const [line, result] = [new Float64Array(2 * length), new Float64Array(2 * length)];
  const rows = Array.from({ length: size }, (_, y) => {
    for (let x = 0; x < size; x++) line[2 * x] = deviations[y * size + x];
    fft.transform(result, line);
    return result.slice();
  });
  const [powers, moments] = [new Float64Array(length + 2), new Float64Array(length + 2)];
  for (let u = 0; u < length; u++) {
    rows.forEach((row, y) => line.set(row.subarray(2 * u, 2 * u + 2), 2 * y));
    fft.transform(result, line);
    for (let v = 0; v < length; v++) {
      const [a, b] = [Math.min(u, length - u), Math.min(v, length - v)];
      const k = Math.sqrt(a * a + b * b);
      const power = result[2 * v] * result[2 * v] + result[2 * v + 1] * result[2 * v + 1];
      powers[Math.round(k)] += power;
      moments[Math.round(k)] += power * k;
    }
  }
  const top = powers.indexOf(Math.max(...powers.subarray(1)), 1);
  const around = (sums: Float64Array): number => sums[top - 1] + sums[top] + sums[top + 1];
  return (length * around(powers)) / around(moments);
}

/** The areas of the connected patches on the rarer side of the mean. */
function patchAreas(deviations: Float64Array, size: number): number[] {
  const above = deviations.reduce((count, value) => count + Number(value > 0), 0);
  const isAboveRarer = 2 * above < deviations.length;
  const unvisited = Uint8Array.from(deviations, (value) => Number(value > 0 === isAboveRarer));
  const areas: number[] = [];
  for (let start = unvisited.indexOf(1); start >= 0; start = unvisited.indexOf(1, start)) {
    const patch = [start];
    unvisited[start] = 0;
    for (const cell of patch) {
      const row = cell - (cell % size);
      const beside = [row + ((cell + 1) % size), row + ((cell + size - 1) % size)];
      for (const other of [
        ...beside,
        (cell + size) % unvisited.length,
        (cell + unvisited.length - size) % unvisited.length,
      ]) {
        if (unvisited[other]) patch.push(other);
        unvisited[other] = 0;
      }
    }
    areas.push(patch.length);
  }
  return areas;
}
