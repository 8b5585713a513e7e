// Finds out, from its instructions, how a rate depends on the numbers of neighbours.
import type { Calculation } from '@episweep/language';

/** The source of a term that no neighbour causes. */
export const OWN: number = -1;

/** The instructions that add up every stock, each once. */
export function sumsOfAll({ instructions }: Calculation, stocks: readonly number[]): Set<number> {
  const parts = new Map(stocks.map((stock) => [stock, [stock]]));
  const sums = new Set<number>();
  instructions.forEach(({ operation, args }, i) => {
    const [a, b] = args.map((arg) => parts.get(arg));
    if (operation !== 'add' || !a || !b || a.some((stock) => b.includes(stock))) return;
    parts.set(i, [...a, ...b]);
    if (a.length + b.length === stocks.length) sums.add(i);
  });
  return sums;
}

/** For each source, the instruction of its coefficient. */
type LinearForm = ReadonlyMap<number, number>;

/**
 * Each instruction as a sum of stocks times coefficients, or undefined if it is not linear in them. The
 * `constants` count as free of the stocks. The coefficients are added to the calculation.
 */
export function linearForms(
  calculation: Calculation,
  stocks: readonly number[],
  constants: ReadonlySet<number>,
): (LinearForm | undefined)[] {
  const forms: (LinearForm | undefined)[] = [];
  const [zero, one] = [0, 1].map((value) => calculation.number(value));
  const isConstant = (i: number): boolean => forms[i]?.size === 1 && forms[i].has(OWN);
  calculation.instructions.slice().forEach(({ operation, args }, i) => {
    if (stocks.includes(i)) return forms.push(new Map([[stocks.indexOf(i), one]]));
    if (constants.has(i) || args.every(isConstant)) return forms.push(new Map([[OWN, i]]));
    // The operation is linear in these of its arguments together, if the others are constant.
    const linearIn = {
      add: [0, 1],
      subtract: [0, 1],
      negate: [0],
      multiply: [isConstant(args[0]) ? 1 : 0],
      divide: [0],
      choose: [1, 2],
    }[operation as string];
    if (
      !linearIn ||
      !args.every((arg, at) => (linearIn.includes(at) ? forms[arg] : isConstant(arg)))
    )
      return forms.push(undefined);
    const sources = new Set(linearIn.flatMap((at) => [...(forms[args[at]]?.keys() ?? [])]));
    const coefficientOf = (source: number): number =>
      calculation.apply(
        operation,
        ...args.map((arg, at) => (linearIn.includes(at) ? (forms[arg]?.get(source) ?? zero) : arg)),
      );
    forms.push(new Map(Array.from(sources, (source) => [source, coefficientOf(source)])));
  });
  return forms;
}

/** For each instruction, the power of the `degrees` to which it is proportional. NaN if it is not, and undefined for 0. */
export function powersOf(
  { instructions }: Calculation,
  degrees: ReadonlySet<number>,
): (number | undefined)[] {
  const powers: (number | undefined)[] = [];
  const common = (a?: number, b?: number): number | undefined =>
    (a ?? b) === (b ?? a) ? (a ?? b) : NaN;
  const powerOf = ({
    operation,
    args,
    value,
  }: Calculation['instructions'][number]): number | undefined => {
    const [a, b, c] = args.map((arg) => powers[arg]);
    if (operation === 'number' && value === 0) return undefined;
    if (operation === 'add' || operation === 'subtract') return common(a, b);
    if (operation === 'negate') return a;
    if (operation === 'multiply') return a === undefined || b === undefined ? undefined : a + b;
    if (operation === 'divide') return a === undefined ? undefined : a - (b ?? NaN);
    if (operation === 'choose') return (a ?? 0) === 0 ? common(b, c) : NaN;
    return args.every((arg) => (powers[arg] ?? 0) === 0) ? 0 : NaN;
  };
  instructions.forEach((instruction, i) => powers.push(degrees.has(i) ? 1 : powerOf(instruction)));
  return powers;
}
