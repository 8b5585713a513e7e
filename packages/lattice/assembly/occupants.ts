// Where the agents of a mobile lattice are. The sites lie row after row in one array, with a border
// that copies the opposite edges, so that a site's neighbours are always at the same offsets.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Ints, ints, zeros } from './lists';

/** Agents are numbered from 1, so that 0 can mean an empty site. */
export const NOBODY: i32 = 0;

/**
 * Agents are numbered down strips of this width and height, so that neighbours share cache lines
 * and memory pages.
 */
const STRIP_WIDTH: i32 = 16;
const STRIP_HEIGHT: i32 = 128;

export class Occupants {
  /** Site (x, y) has the number y · stride + x, with x and y from 1 to `size`. It is a multiple of 8. */
  readonly stride: i32;
  /** The length of an array of sites, a multiple of 128. */
  readonly sites: i32;
  /** Each agent's site. That of NOBODY is 0, a corner of the border. */
  readonly site: Ints;
  /** The agent on each site, or NOBODY. */
  readonly occupant: Ints;

  /** Places the agents uniformly. */
  constructor(
    readonly size: i32,
    readonly agents: i32,
    generator: Xoshiro,
  ) {
    const stride = (size + 9) & ~7;
    const sites = (stride * (size + 2) + 127) & ~127;
    const site = ints(agents + 1);
    const occupant = ints(sites);
    this.stride = stride;
    this.sites = sites;
    this.site = site;
    this.occupant = occupant;
    for (let top = 1, placed = 0, sitesLeft = size * size; top <= size; top += STRIP_HEIGHT) {
      for (let left = 1; left <= size; left += STRIP_WIDTH) {
        for (let y = top; y < top + STRIP_HEIGHT && y <= size; y++) {
          for (let x = left; x < left + STRIP_WIDTH && x <= size; x++, sitesLeft--) {
            if (generator.uniform() * f64(sitesLeft) >= f64(agents - placed)) continue;
            site[++placed] = y * stride + x;
            occupant[y * stride + x] = placed;
          }
        }
      }
    }
    this.copyEdges<i32>(changetype<i32>(occupant));
  }

  /** The address of an array with so many bits for each site. Reading a row beyond either end is safe. */
  newArray(bits: i32): i32 {
    const margin = (this.stride * bits) / 8 + 32;
    return zeros((this.sites / 8) * bits + 2 * margin) + (margin & ~15);
  }

  /** Fills the border of an array with the opposite edges, which makes the lattice periodic. */
  copyEdges<T>(array: i32): void {
    const width = i32(sizeof<T>());
    const row = this.stride * width;
    const across = this.size * width;
    const lastRow = array + this.size * row;
    for (let at = array + row; at <= lastRow; at += row) {
      store<T>(at, load<T>(at + across));
      store<T>(at + across + width, load<T>(at + width));
    }
    memory.copy(array, lastRow, row);
    memory.copy(lastRow + row, array + row, row);
  }
}
