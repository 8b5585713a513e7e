import { CompiledSystem, switchesOf } from '@episweep/language';

const compiled: WeakMap<CompiledSystem, CompiledSystem> = new WeakMap();

/**
 * The same equations with each switch read as a parameter of its present value, and its stock empty. A
 * switch holds no individuals, and may be of any size, so it must not count as part of the population.
 */
export function withFixedSwitches(equations: CompiledSystem): CompiledSystem {
  const { system, parameters, stocks } = equations;
  if (system.events.length === 0) return equations;
  const switches = switchesOf(system);
  let fixed = compiled.get(equations);
  if (!fixed) {
    const calculation = system.calculation.copy();
    const inputs = system.stocks.filter((_, stock) => switches[stock]);
    fixed = new CompiledSystem({
      ...system,
      calculation,
      parameters: new Map([...system.parameters, ...inputs.map((i) => [`@${i}`, i] as const)]),
      stocks: system.stocks.map((i, stock) => (switches[stock] ? calculation.input('stock') : i)),
    });
    compiled.set(equations, fixed);
  }
  fixed.parameters.set([...parameters, ...stocks.filter((_, stock) => switches[stock])]);
  fixed.stocks.set(stocks.map((value, stock) => (switches[stock] ? 0 : value)));
  return fixed;
}
