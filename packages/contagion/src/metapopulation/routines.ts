// Writes the WebAssembly that the kernel calls for each event. assembly/metapopulation/node.ts says what
// `measure` and `play` do. They work on pairs of doubles, whose comparisons need no branch.
import {
  type Code,
  compute,
  double,
  F64,
  get,
  I32,
  laneOf,
  load,
  PAIRED,
  pairOf,
  type Routine,
  set,
  SINGLE,
  splitNeeded,
  store,
  V128,
  when,
} from '@episweep/language';
import type { EventFormulas } from './event-formulas.js';

/** Places in a node's record, counted in doubles. They are those of the kernel's class `Node`. */
export const [CEILING, EXITS, STOCKS] = [0, 2, 3];

/** The locals of a routine: the addresses of two records, the time, the pick, and then one for each instruction. */
const [NODE, TARGET, TIME, PICK, FIRST_LOCAL] = [0, 1, 2, 3, 4];

/**
 * Places in the memory, counted in doubles. `constants` has a double for each instruction, which holds its
 * value if that depends on no node. `computeConstants` fills those from the inputs among them.
 */
export type Slots = Readonly<Record<'rate' | 'constants' | 'outcome', number>>;

export function routinesOf(
  formulas: EventFormulas,
  { rate: rateSlot, constants: constantSlot, outcome: outcomeSlot }: Slots,
): Record<'measure' | 'play' | 'computeConstants', Routine> {
  const { system, calculation, changes, leavers, isFlow, rate, ceiling } = formulas;
  const { instructions } = calculation;
  const stocks = changes.length;
  const renewed = formulas.remembered.map(({ value }) => value);
  const valueOf = (instruction: number, lane: number = 0): Code =>
    laneOf(get(FIRST_LOCAL + instruction), lane);
  const setBoth = (instruction: number, value: Code): Code =>
    set(FIRST_LOCAL + instruction, PAIRED.spread(value));
  const evaluate = (results: readonly number[], read: (slot: number) => Code): Code => {
    const [constants, varying] = splitNeeded(calculation, results);
    const used = new Set([...results, ...varying.flatMap((i) => instructions[i].args)]);
    return [
      constants.filter((i) => used.has(i)).map((i) => setBoth(i, load(constantSlot + i))),
      formulas.recorded.map((input, i) =>
        used.has(input) ? set(FIRST_LOCAL + input, read(STOCKS + i)) : [],
      ),
      compute(calculation, varying, FIRST_LOCAL, PAIRED),
    ];
  };
  const measure = [
    evaluate([ceiling, ...renewed], (slot) =>
      pairOf(load(slot, get(NODE)), load(slot, get(TARGET))),
    ),
    [NODE, TARGET].map((record, lane) => [
      store(CEILING, valueOf(ceiling, lane), get(record)),
      renewed.map((value, i) => store(STOCKS + stocks + i, valueOf(value, lane), get(record))),
    ]),
  ];
  const increase = (slot: number, amount: Code, address?: Code): Code =>
    store(slot, SINGLE.raw('add', load(slot, address), amount), address);

  const lastFlowSlot = outcomeSlot + 3 * stocks;
  const isNoFlow = SINGLE.raw('subtract', double(1), valueOf(isFlow));
  const results = [rate, isFlow, ...changes, ...leavers];
  const play = [
    setBoth(system.time, get(TIME)),
    setBoth(formulas.pick, get(PICK)),
    evaluate(results, (slot) => PAIRED.spread(load(slot, get(NODE)))),
    store(rateSlot, valueOf(rate)),
    store(lastFlowSlot, SINGLE.raw('multiply', load(lastFlowSlot), isNoFlow)),
    increase(lastFlowSlot, SINGLE.raw('multiply', get(TIME), valueOf(isFlow))),
    changes.map((change, i) => {
      const [total, peak, peakTime] = [0, 1, 2].map((part) => outcomeSlot + part * stocks + i);
      return [
        increase(
          STOCKS + i,
          SINGLE.raw('subtract', valueOf(change), valueOf(leavers[i])),
          get(NODE),
        ),
        increase(STOCKS + i, valueOf(leavers[i]), get(TARGET)),
        increase(total, valueOf(change)),
        when(SINGLE.raw('less', load(peak), load(total)), [
          store(peak, load(total)),
          store(peakTime, get(TIME)),
        ]),
      ];
    }),
    measure,
  ];

  const [constants] = splitNeeded(calculation, [ceiling, ...renewed, ...results]);
  const computeConstants = [
    constants
      .filter((i) => instructions[i].operation === 'input')
      .map((i) => setBoth(i, load(constantSlot + i))),
    compute(calculation, constants, FIRST_LOCAL, PAIRED),
    constants.map((i) => store(constantSlot + i, valueOf(i))),
  ];
  const routine = (parameters: readonly number[], body: Code): Routine => ({
    parameters,
    locals: [[FIRST_LOCAL - parameters.length + instructions.length, V128]],
    body,
  });
  return {
    measure: routine([I32, I32], measure),
    play: routine([I32, I32, F64, F64], play),
    computeConstants: routine([], computeConstants),
  };
}
