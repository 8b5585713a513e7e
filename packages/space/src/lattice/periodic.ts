// The periodic lattices. Site (x, y, z) has the number x + size·y + size²·z. No list of neighbours
// is kept for each site: a neighbour's number is the site's own plus a shift, and sites that touch
// the same edges of the lattice have the same shifts.

type Step = readonly [x: number, y?: number, z?: number];

interface Shape {
  readonly dimensions: number;
  /** The steps to a site's neighbours. `isOdd` says whether x + y is odd. */
  steps(isOdd: boolean): readonly Step[];
  /** Whether even and odd sites differ, so that the side must be even. */
  readonly alternates?: true;
}

const bothWays = (...steps: Step[]): Step[] =>
  steps.flatMap(([x, y = 0, z = 0]): Step[] => [
    [x, y, z],
    [-x, -y, -z],
  ]);

const SHAPES: Readonly<Record<string, Shape>> = {
  ring: { dimensions: 1, steps: () => bothWays([1]) },
  square: { dimensions: 2, steps: () => bothWays([1], [0, 1]) },
  triangular: { dimensions: 2, steps: () => bothWays([1], [0, 1], [1, -1]) },
  // Laid out as a brick wall: a site is linked along its row, and either up or down.
  honeycomb: {
    dimensions: 2,
    steps: (isOdd) => [...bothWays([1]), [0, isOdd ? -1 : 1]],
    alternates: true,
  },
  moore: { dimensions: 2, steps: () => bothWays([1], [0, 1], [1, 1], [1, -1]) },
  cubic: { dimensions: 3, steps: () => bothWays([1], [0, 1], [0, 0, 1]) },
};

export const LATTICES: readonly string[] = Object.keys(SHAPES);

/** Along each axis a site is inside, first or last. */
const PLACES: number = 3;
const [FIRST, LAST] = [1, 2];

/** The neighbours of site i are i + `targets[j]`, for `offsets[rows[i]]` ≤ j < `offsets[rows[i] + 1]`. */
export type LatticeLinks = {
  readonly rows: Uint8Array;
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
};

/** One periodic lattice, with `size` sites along each axis. All its links have length 1, but for Moore's diagonals. */
export class Lattice {
  readonly dimensions: number;
  readonly sites: number;
  readonly degree: number;
  readonly needsEvenSize: boolean;

  constructor(
    readonly name: string,
    readonly size: number,
  ) {
    const shape = SHAPES[name];
    this.dimensions = shape.dimensions;
    this.sites = [size, size * size, size * size * size][shape.dimensions - 1];
    this.degree = shape.steps(false).length;
    this.needsEvenSize = shape.alternates ?? false;
  }

  get centre(): number {
    let site = 0;
    for (let axis = 0; axis < this.dimensions; axis++) site = site * this.size + (this.size >> 1);
    return site;
  }

  links(): LatticeLinks {
    const { size, dimensions, sites, degree, needsEvenSize } = this;
    const placeOf = (coordinate: number, axis: number): number =>
      axis >= dimensions ? 0 : coordinate === 0 ? FIRST : coordinate === size - 1 ? LAST : 0;
    // A row's number holds the site's place along each axis, and in its lowest bit whether it is odd.
    const rows = new Uint8Array(new SharedArrayBuffer(sites));
    for (let start = 0; start < sites; start += size) {
      const [y, z] = [(start / size) % size, Math.floor(start / size / size)];
      const inside = 2 * PLACES * (placeOf(y, 1) + PLACES * placeOf(z, 2));
      rows.fill(inside, start, start + size);
      rows[start] += 2 * FIRST;
      rows[start + size - 1] += 2 * LAST;
      if (needsEvenSize) for (let x = 1 - (y & 1); x < size; x += 2) rows[start + x]++;
    }
    const shifts = Array.from({ length: 2 * PLACES * PLACES * PLACES }, (_, row) =>
      SHAPES[this.name].steps(row % 2 === 1).map((step) => {
        let [shift, places, stride] = [0, row >> 1, 1];
        for (let axis = 0; axis < dimensions; axis++) {
          const move = step[axis] ?? 0;
          const wraps = places % PLACES === (move < 0 ? FIRST : LAST);
          shift += stride * move * (wraps ? 1 - size : 1);
          [places, stride] = [Math.floor(places / PLACES), stride * size];
        }
        return shift;
      }),
    );
    return {
      rows,
      offsets: Int32Array.from({ length: shifts.length + 1 }, (_, row) => row * degree),
      targets: Int32Array.from(shifts.flat()),
    };
  }

  /** The square of the distance between two sites, without going more than half way round. */
  squareDistance(from: number, to: number): number {
    const { size, name } = this;
    const x = this.gap(from, to);
    const fromRow = (from / size) | 0;
    const toRow = (to / size) | 0;
    const y = this.gap(fromRow, toRow);
    if (name === 'triangular') return x * x + y * y + x * y;
    if (name === 'honeycomb') {
      const height = 1.5 * y + 0.5 * (((from + fromRow) & 1) - ((to + toRow) & 1));
      return 0.75 * x * x + height * height;
    }
    const z = this.dimensions < 3 ? 0 : this.gap((fromRow / size) | 0, (toRow / size) | 0);
    return x * x + y * y + z * z;
  }

  /** Whether two sites are half way round the lattice from each other, along any axis. */
  areOpposite(from: number, to: number): boolean {
    const { size } = this;
    const half = size >> 1;
    for (let axis = 0; axis < this.dimensions; axis++) {
      const fromRow = (from / size) | 0;
      const toRow = (to / size) | 0;
      const gap = Math.abs(to - from - (toRow - fromRow) * size);
      if (gap === half || gap === size - half) return true;
      from = fromRow;
      to = toRow;
    }
    return false;
  }

  /** The shortest signed way from one site to another along the first axis. */
  private gap(from: number, to: number): number {
    const { size } = this;
    const gap = (to % size) - (from % size);
    return 2 * gap > size ? gap - size : 2 * gap < -size ? gap + size : gap;
  }
}
