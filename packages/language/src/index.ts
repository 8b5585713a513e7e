// The language of stocks and flows. `readDefinition` parses and checks a definition, `bind` resolves its
// names into a `System`, and `CompiledSystem` evaluates that system in WebAssembly.
export { ANY_NUMBER } from './any-number.js';
export { Bounds } from './bounds.js';
export { Calculation, type Instruction, type Operation } from './calculation.js';
export { isConserved } from './conserved.js';
export { checkedColumns, outcomeNames } from './columns.js';
export {
  compute,
  laneOf,
  link,
  PAIRED,
  pairOf,
  SINGLE,
  splitNeeded,
} from './compile/arithmetic.js';
export { CompiledSystem, type Probe } from './compile/compiled-system.js';
export { loadAll, type Slots } from './compile/routines.js';
export {
  addInts,
  type Code,
  double,
  F64,
  get,
  I32,
  int,
  intsEqual,
  intsLess,
  load,
  loadPair,
  repeat,
  type Routine,
  set,
  simd,
  store,
  storePair,
  straddle,
  V128,
  when,
} from './compile/wasm.js';
export { type Definition, type Flow, readDefinition } from './definition.js';
export type { Delay } from './delay.js';
export { Derivatives, rateDerivatives } from './derivatives.js';
export { testsOf } from './events.js';
export { hashOfSystem } from './identity.js';
export { keptShapeOf } from './kept-shape.js';
export { parametersOf } from './parameters.js';
export { parseFormula } from './parse.js';
export { power } from './portable-math.js';
export { EPIDEMICS } from './presets.js';
export { countFitting, divides, recordTimes, roundDecimal, rowCount } from './record-times.js';
export { guardRounding } from './rounding.js';
export { DEFINITION_SCHEMA } from './schema.js';
export { bind, dependsOnTime, switchesOf, type System, withCalculation } from './system.js';
export { CONSTANT, TermCollector, type Terms } from './terms.js';
