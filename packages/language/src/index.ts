export { DEFINITION_SCHEMA, hashOf, parametersOf, tableOf } from './as-model.js';
export { compute, link, PAIRED } from './compile/arithmetic.js';
export { Equations, LOG_ROWS } from './compile/equations.js';
export { SMALLEST_STOCK } from './compile/routines.js';
export {
  addInts,
  type Code,
  F64,
  get,
  I32,
  int,
  intsLess,
  load,
  loadPair,
  repeat,
  type Routine,
  set,
  simd,
  storePair,
  straddle,
  V128,
} from './compile/wasm.js';
export { type Flow, readDefinition } from './definition.js';
export { power, powerLessOne, tanh } from './functions.js';
export { ANY_NUMBER, lookUp, segmentOf } from './look-up.js';
export { parseFormula } from './parse.js';
export { EPIDEMICS } from './presets/epidemics.js';
export { FIELDS } from './presets/fields.js';
export { GROWTH_LAWS } from './presets/growth-laws.js';
export { guardRounding } from './rounding.js';
export { bind, dependsOnTime, type System, withTape } from './system.js';
export { type Operation, type Step, Tape } from './tape.js';
