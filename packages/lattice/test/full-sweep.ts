/**
 * The rules of sir-spreading as docs/sir-spreading.md states them, with no trick at all. Returns
 * one replica's infected agents and their square distances for each t, whether it wrapped,
 * and the share of its agents that recovered. It stops early when nobody is infected and `steps` is
 * infinite.
 */
export function fullSweep({ size, steps, dilution, mobility, c }, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const sites = Array.from({ length: size * size }, (_, site) => site);
  const at = (x, y) => ((y + size) % size) * size + ((x + size) % size);
  const neighbours = sites.map((site) => {
    const [x, y] = [site % size, Math.floor(site / size)];
    return [at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)];
  });
  const offsetOf = (site) =>
    [site % size, Math.floor(site / size)].map((d) => Math.min(d, size - d));

  let lattice = sites.map((site) => (site === 0 ? 'I' : random() < dilution ? '.' : 'S'));
  const course = { infected: [1], squares: [0], wrapped: false };
  for (let t = 1; t <= steps && (steps < Infinity || lattice.includes('I')); t++) {
    const next = lattice.map((health, site) => {
      if (health === 'I') return random() < c ? 'R' : 'I';
      const k =
        health === 'S' ? neighbours[site].filter((other) => lattice[other] === 'I').length : 0;
      return k > 0 && random() < ((1 - c) * k) / 4 ? 'I' : health;
    });
    const claims = new Map();
    for (const site of sites) {
      if (lattice[site] === '.' || random() >= mobility) continue;
      const target = pick(neighbours[site].filter((other) => lattice[other] === '.'));
      if (target !== undefined) claims.set(target, [...(claims.get(target) ?? []), site]);
    }
    for (const [target, claimants] of claims) {
      const winner = pick(claimants);
      [next[target], next[winner]] = [next[winner], '.'];
    }
    lattice = next;

    const offsets = sites.filter((site) => lattice[site] === 'I').map(offsetOf);
    course.infected.push(offsets.length);
    course.squares.push(offsets.reduce((sum, [dx, dy]) => sum + dx * dx + dy * dy, 0));
    course.wrapped ||= offsets.flat().includes(Math.floor(size / 2));
  }
  const count = (...states) => lattice.filter((health) => states.includes(health)).length;
  return { ...course, recovered: count('R') / count('S', 'I', 'R') };
}
