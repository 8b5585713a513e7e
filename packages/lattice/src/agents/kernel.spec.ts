import { expect, it } from 'vitest';
import { emptyKernel } from './kernel.js';

/** Epidemics with and without mobility, in a kernel whose free memory starts so many bytes below 2 GiB. */
function epidemicsBelowSignChange(kernel, bytes) {
  kernel.clear();
  if (bytes !== undefined) {
    kernel.skip(1e9);
    kernel.skip(1e9);
    kernel.skip(2 ** 31 - bytes - kernel.skip(0));
  }
  const generator = kernel.newGenerator(1, 2, 3, 4);
  const history = kernel.newHistory(24, 400, 0.5, generator);
  const mobile = kernel.newEpidemics(history, 8, 0.1, generator);
  const numbers = [];
  for (let t = 1; t <= 30; t++) {
    kernel.drawExposures(history);
    numbers.push(kernel.advance(mobile), kernel.infectedIn(mobile));
    kernel.move(history);
    numbers.push(kernel.measure(mobile, t, true));
  }
  for (let one = 0; one < 8; one++) numbers.push(kernel.everInfectedInOne(mobile, one));
  const still = kernel.newStaticEpidemic(24, 0.1, 0.1, 30, generator);
  for (let one = 0; one < 4; one++)
    numbers.push(kernel.run(still, 30), kernel.everInfectedOf(still));
  return numbers.join();
}

it('gives the same numbers in the memory around 2 GiB, where addresses change their sign', () => {
  const kernel = emptyKernel();
  const expected = epidemicsBelowSignChange(kernel);
  for (let bytes = 0; bytes < 150_000; bytes += 2000)
    expect(epidemicsBelowSignChange(kernel, bytes), `${bytes} bytes below`).toBe(expected);
});
