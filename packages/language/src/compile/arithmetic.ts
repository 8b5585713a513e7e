// Compiles instructions to WebAssembly, which works on one double at a time or on a pair of them
// (SIMD).
import type { Calculation, Operation } from '../calculation.js';
import { lookUp } from '../look-up.js';
import { power, powerLessOne, tanh } from '../portable-math.js';
import type { System } from '../system.js';
import {
  assemble,
  call,
  type Code,
  double,
  get,
  type Imports,
  type Routine,
  set,
  simd,
} from './wasm.js';

/**
 * The functions that compiled code can call, each with its number of arguments. Beside its own
 * memory, it can reach nothing else.
 */
const IMPORTS: Imports = {
  exp: 1,
  expm1: 1,
  tanh: 1,
  log: 1,
  sin: 1,
  cos: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  power: 2,
  powerLessOne: 2,
  lookUp: 2,
};

/** The opcodes for one double and for two. */
const OPCODES: Partial<Record<Operation, readonly [number, number]>> = {
  abs: [0x99, 0xec],
  negate: [0x9a, 0xed],
  floor: [0x9c, 0x75],
  sqrt: [0x9f, 0xef],
  add: [0xa0, 0xf0],
  subtract: [0xa1, 0xf1],
  multiply: [0xa2, 0xf2],
  divide: [0xa3, 0xf3],
  min: [0xa4, 0xf4],
  max: [0xa5, 0xf5],
  equal: [0x61, 0x47],
  less: [0x63, 0x49],
  atMost: [0x65, 0x4b],
};

const COMPARISONS: readonly Operation[] = ['equal', 'less', 'atMost'];
const [INT_TO_DOUBLE, SELECT] = [0xb7, 0x1b];
const [SPLAT, EXTRACT, REPLACE, AND, BIT_SELECT] = [0x14, 0x21, 0x22, 0x4e, 0x52];

/** Writes operations on single doubles (`SINGLE`) or on pairs (`PAIRED`). */
export interface Arithmetic {
  /** Turns one double into an operand. For pairs, both halves get its value. */
  spread(value: Code): Code;
  /** The bare opcode, with which a comparison gives a condition and not a number. */
  raw(operation: Operation, ...args: Code[]): Code;
  /** The operation as expressions mean it, where a comparison gives 1 or 0. */
  apply(operation: Operation, args: Code[]): Code;
}

const importIndexOf = (operation: Operation): number => Object.keys(IMPORTS).indexOf(operation);

export const SINGLE: Arithmetic = {
  spread: (value) => value,
  raw: (operation, ...args) => [args, OPCODES[operation]?.[0] ?? []],
  apply(operation, args) {
    if (operation === 'choose')
      return [args[2], args[1], this.raw('equal', args[0], double(0)), SELECT];
    if (!OPCODES[operation]) return call(importIndexOf(operation), args);
    return [this.raw(operation, args), COMPARISONS.includes(operation) ? INT_TO_DOUBLE : []];
  },
};

/** Joins two doubles to a pair, and takes one of them out again. */
export const pairOf = (first: Code, second: Code): Code => [
  first,
  simd(SPLAT),
  second,
  simd(REPLACE),
  1,
];
export const laneOf = (pair: Code, lane: number): Code => [pair, simd(EXTRACT), lane];

export const PAIRED: Arithmetic = {
  spread: (value) => [value, simd(SPLAT)],
  raw: (operation, ...args) => [args, simd(OPCODES[operation]?.[1] ?? 0)],
  apply(operation, args) {
    if (operation === 'choose')
      return [
        args[2],
        args[1],
        this.raw('equal', args[0], this.spread(double(0))),
        simd(BIT_SELECT),
      ];
    if (COMPARISONS.includes(operation))
      return [this.raw(operation, args), this.spread(double(1)), simd(AND)];
    if (OPCODES[operation]) return this.raw(operation, args);
    const lane = (i: number): Code =>
      call(
        importIndexOf(operation),
        args.map((arg) => laneOf(arg, i)),
      );
    return pairOf(lane(0), lane(1));
  },
};

/**
 * Code that leaves the result of instruction i in the local `firstLocal` + i. The inputs must already be
 * in their locals.
 */
export function compute(
  calculation: Calculation,
  instructions: readonly number[],
  firstLocal: number,
  arithmetic: Arithmetic,
): Code {
  return instructions.map((i) => {
    const { operation, args, value } = calculation.instructions[i];
    if (operation === 'input') return [];
    if (operation === 'number') return set(firstLocal + i, arithmetic.spread(double(value)));
    return set(
      firstLocal + i,
      arithmetic.apply(
        operation,
        args.map((arg) => get(firstLocal + arg)),
      ),
    );
  });
}

/**
 * The instructions that these results need, in two lists: those that are constant during a run, and
 * the rest.
 */
export function splitNeeded(
  calculation: Calculation,
  results: readonly number[],
): [number[], number[]] {
  const instructions = calculation.needed(results);
  const changes = (i: number): boolean =>
    calculation.instructions[i].onTime || calculation.instructions[i].onStocks;
  return [instructions.filter((i) => !changes(i)), instructions.filter(changes)];
}

/** Assembles routines that work on this memory, and returns them as functions. */
export function link<Name extends string>(
  { tables }: System,
  routines: Record<Name, Routine>,
  memory: WebAssembly.Memory,
): Record<Name, (...args: number[]) => void> {
  const { exp, expm1, log, sin, cos, asin, acos, atan } = Math;
  const env = {
    exp,
    expm1,
    tanh,
    log,
    sin,
    cos,
    asin,
    acos,
    atan,
    power,
    powerLessOne,
    memory,
    lookUp: (table: number, x: number) => lookUp(tables[table], x),
  };
  const { exports } = new WebAssembly.Instance(assemble(IMPORTS, routines), { env });
  return exports as Record<Name, (...args: number[]) => void>;
}
