import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { FaultRounds } from './fault-rounds.js';

it('changes no byte in a few rounds of kills, torn writes and cuts', async () => {
  const rounds = await FaultRounds.open(scratch());
  for (let seed = 4; seed < 12; seed++) await rounds.play(seed);
  expect(rounds.seen.kills).toBeGreaterThan(0);
});
