import { expect, it } from 'vitest';
import { diffuse } from '../../test/run.js';

const SIZE = 64;

/** The cells round which rock, paper and scissors follow each other once, with the sense in which they do. */
function coresOf(frame) {
  const phase = (x, y) => {
    const { rock, paper, scissors } = frame[(y % SIZE) * SIZE + (x % SIZE)];
    return (
      Math.atan2(Math.sqrt(3) * (paper - scissors), 2 * rock - paper - scissors) / (2 * Math.PI)
    );
  };
  return frame.flatMap(({ x, y }) => {
    const loop = [phase(x, y), phase(x + 1, y), phase(x + 1, y + 1), phase(x, y + 1)];
    const sense = loop.reduce((sum, here, i) => sum - Math.round(loop[(i + 1) % 4] - here), 0);
    return sense === 0 ? [] : [{ x, y, sense }];
  });
}

it('rock–paper–scissors forms spirals, whose cores stay while their arms turn', () => {
  const { fields } = diffuse('rock-paper-scissors', {
    size: SIZE,
    seeds: 50,
    duration: 215,
    record_every: 200,
  });
  const [before, after] = [200, 215].map((time) => fields.filter(({ t }) => t === time));
  const [old, cores] = [before, after].map(coresOf);
  expect(cores.length).toBeGreaterThanOrEqual(2);
  const gap = (a, b) => Math.min(Math.abs(a - b), SIZE - Math.abs(a - b));
  for (const { x, y, sense } of cores)
    expect(old.some((core) => core.sense === sense && gap(core.x, x) + gap(core.y, y) < 4)).toBe(
      true,
    );
  const winner = ({ rock, paper, scissors }) =>
    [rock, paper, scissors].indexOf(Math.max(rock, paper, scissors));
  expect(after.filter((cell, i) => winner(cell) !== winner(before[i])).length).toBeGreaterThan(
    0.5 * SIZE * SIZE,
  );
});
