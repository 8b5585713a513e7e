// Neves's rules as docs/percolation.md states them, with no trick at all.

const STEPS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

function neighboursOf(site, size, periodic) {
  return STEPS.map(([dx, dy]) => [(site % size) + dx, Math.floor(site / size) + dy])
    .filter((place) => periodic || place.every((u) => u >= 0 && u < size))
    .map(([x, y]) => ((y + size) % size) * size + ((x + size) % size));
}

/** Whether any cluster of `member` sites touches the first and the last row, or with `either` column. */
export function spans(member, size, { labelling = 'open', direction = 'one' } = {}) {
  const coordinates = [(site) => Math.floor(site / size), (site) => site % size];
  return coordinates.slice(0, direction === 'either' ? 2 : 1).some((coordinate) => {
    const reached = new Set(
      member.flatMap((is, site) => (is && coordinate(site) === 0 ? [site] : [])),
    );
    for (const site of reached)
      for (const other of neighboursOf(site, size, labelling === 'periodic'))
        if (member[other]) reached.add(other);
    return [...reached].some((site) => coordinate(site) === size - 1);
  });
}

/** The number of pairs of a susceptible and an infected neighbour, on a periodic lattice. */
export function openBonds(lattice, size) {
  return lattice.flatMap((health, site) =>
    health === 'I' ? neighboursOf(site, size, true).filter((other) => lattice[other] === 'S') : [],
  ).length;
}

/**
 * One replica of SIR (given `gamma`) or SIV: each generation's lattice and shares, the final cluster,
 * and the picks until the epidemic ended.
 */
export function randomPicks({ size, boundary, generations, gamma, beta, epsilon }, random) {
  const lattice = Array(size * size).fill('S');
  const neighbours = lattice.map((_, site) => neighboursOf(site, size, boundary !== 'open'));
  const pick = (items) => items[Math.floor(random() * items.length)];
  const share = (health) => lattice.filter((other) => other === health).length / lattice.length;
  const isSir = gamma !== undefined;
  const goesOn = () =>
    lattice.some(
      (health, site) =>
        health === 'I' && (isSir || neighbours[site].some((other) => lattice[other] === 'S')),
    );
  lattice[Math.floor(size / 2) * (size + 1)] = 'I';

  const course = [];
  let [picks, lastPick] = [0, 0];
  const change = (site, health) => {
    if (health !== 'V' || neighbours[site].some((other) => lattice[other] === 'I'))
      lastPick = picks;
    lattice[site] = health;
  };
  while (course.length <= generations || goesOn()) {
    course.push({
      lattice: course.length <= generations && [...lattice],
      susceptible: share('S'),
      infected: share('I'),
      recovered: share('R'),
      vaccinated: share('V'),
    });
    for (let i = 0; i < size * size; i++) {
      picks++;
      const site = Math.floor(random() * size * size);
      if (lattice[site] === 'S' && !isSir && random() < epsilon) change(site, 'V');
      if (lattice[site] !== 'I') continue;
      const other = pick(neighbours[site]);
      if (isSir && random() < gamma) change(site, 'R');
      else if (lattice[other] === 'S' && (isSir || random() < beta)) change(other, 'I');
    }
  }
  const member = lattice.map((health) => health === (isSir ? 'R' : 'I'));
  return { course, member, picks: lastPick };
}
