// Tells whether a run has come to its end, or was only stopped.
import type { Epidemic, Setting } from '../engine/epidemic.js';
import { EMPTY, FIRST, UNSEEN } from '../engine/population.js';
import { hasMovement } from '../settings.js';

const FAR_FUTURE: number = 1e15;

/** Whether any individual could still change its stock. It draws no random number. */
export function canChange({ population }: Epidemic, { rates, space }: Setting): boolean {
  const { states, seen, seenCount, totals } = population;
  if (!rates.canFlow(totals)) return false;
  if (hasMovement(rates.point) || rates.delays.some(({ from }) => totals[from] > 0)) return true;

  const neighbourhood = new Float64Array(rates.stockCount + 1);
  const scale = space.weights?.scale ?? 1;
  // An unseen node is taken to hold an individual, unless all that are left are empty.
  const unseenState = population.unseenEmpties < space.nodes - seenCount ? FIRST : EMPTY;
  const stateOf = (node: number): number => (states[node] === UNSEEN ? unseenState : states[node]);
  const flowsOf = Array.from({ length: FIRST + rates.stockCount }, (_, state) =>
    rates.flows.filter(({ from }) => FIRST + from === state),
  );
  const canLeave = (node: number): boolean => {
    const flows = flowsOf[stateOf(node)];
    if (flows.length === 0) return false;
    neighbourhood.fill(0);
    for (let link = space.firstLink(node); link < space.endLink(node); link++) {
      const state = stateOf(space.baseOf(node) + space.targets[link]);
      if (state !== EMPTY) neighbourhood[state - FIRST] += space.inwardWeight(link);
    }
    for (let stock = 0; stock < rates.stockCount; stock++) neighbourhood[stock] /= scale;
    neighbourhood[rates.stockCount] = space.neighbourCount(node);
    const values = rates.evaluate(neighbourhood, rates.end);
    return flows.some((flow) =>
      flow.onTime
        ? !(rates.bound(flow, neighbourhood, [rates.end, FAR_FUTURE])[1] <= 0)
        : values[flow.index] > 0,
    );
  };

  // An unseen node can change only if it is next to a seen one.
  const asked = new Set<number>();
  for (let i = seenCount - 1; i >= 0; i--) {
    const node = seen[i];
    if (canLeave(node)) return true;
    if (states[node] <= FIRST) continue;
    for (let link = space.firstLink(node); link < space.endLink(node); link++) {
      const target = space.baseOf(node) + space.targets[link];
      if (states[target] !== UNSEEN || asked.has(target)) continue;
      if (canLeave(target)) return true;
      asked.add(target);
    }
  }
  return false;
}
