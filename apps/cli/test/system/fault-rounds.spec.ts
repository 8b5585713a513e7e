import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { FaultRounds } from '../fault-rounds.js';

it.each([0, 250, 500, 750])(
  'changes no byte in 250 rounds of kills, torn writes and cuts, from seed %i',
  { timeout: 900_000 },
  async (first) => {
    const rounds = await FaultRounds.open(scratch());
    for (let seed = first; seed < first + 250; seed++) await rounds.play(seed);
    for (const [fault, times] of Object.entries(rounds.seen))
      expect(times, fault).toBeGreaterThan(25);
  },
);
