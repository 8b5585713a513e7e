// Measures how far an epidemic's infected agents are from its origin, four agents at a time.
import { Occupants } from './occupants';

/** Adding this to a small number leaves its nearest whole number in the low bits. */
const ROUNDING: f32 = 12582912;

export class Distances {
  /** After `measure`: the farthest distance along either axis, and the sum of the square distances. */
  reach: i32 = 0;
  squares: i64 = 0;

  constructor(private readonly lattice: Occupants) {}

  /** The list of agents is filled up with NOBODY to a multiple of 16 bytes, and is not empty. */
  measure(agents: i32, bytes: i32, origin: i32): void {
    const site = this.lattice.site;
    const width = this.lattice.stride;
    const stride = i32x4.splat(width);
    const size = i32x4.splat(this.lattice.size);
    const perSite = f32x4.splat(1 / f32(width));
    const originX = i32x4.splat(origin % width);
    const originY = i32x4.splat(origin / width);
    const rounding = f32x4.splat(ROUNDING);
    const end = agents + bytes;
    let reach = i32x4.splat(0);
    let squares = reach;
    do {
      const sites = i32x4(
        site[load<i32>(agents)],
        site[load<i32>(agents, 4)],
        site[load<i32>(agents, 8)],
        site[load<i32>(agents, 12)],
      );
      // The nearest row is the site's own or the next, and in the second case the rest is negative.
      const rows = f32x4.mul(f32x4.convert_i32x4_s(sites), perSite);
      const nearest = i32x4.sub(f32x4.add(rows, rounding), rounding);
      const rest = i32x4.sub(sites, i32x4.mul(nearest, stride));
      const isNext = i32x4.shr_s(rest, 31);
      const dx = distanceOnRing(i32x4.add(rest, v128.and(isNext, stride)), originX, size);
      const dy = distanceOnRing(i32x4.add(nearest, isNext), originY, size);
      const isNobody = i32x4.eq(sites, i32x4.splat(0));
      const pairs = v128.andnot(v128.or(dx, i32x4.shl(dy, 16)), isNobody);
      reach = i16x8.max_s(reach, pairs);
      const four = i32x4.dot_i16x8_s(pairs, pairs);
      squares = i64x2.add(
        squares,
        i64x2.add(i64x2.extend_low_i32x4_u(four), i64x2.extend_high_i32x4_u(four)),
      );
      agents += 16;
    } while (agents < end);
    reach = i16x8.max_s(reach, i32x4.shr_u(reach, 16));
    reach = i16x8.max_s(reach, i64x2.shr_u(reach, 32));
    this.reach = max(i16x8.extract_lane_s(reach, 0), i16x8.extract_lane_s(reach, 4));
    this.squares = i64x2.extract_lane(squares, 0) + i64x2.extract_lane(squares, 1);
  }
}

// @inline
function distanceOnRing(a: v128, b: v128, size: v128): v128 {
  const direct = i32x4.abs(i32x4.sub(a, b));
  return i32x4.min_s(direct, i32x4.sub(size, direct));
}
