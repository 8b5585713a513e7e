// The two ways to find the critical point of `contagion-spreading`.
import { asymptotic, bestR2 } from '@episweep/experiments';
import { roundDecimal } from '@episweep/language';
import type { Method, SearchTask, Values } from '@episweep/model';
import { largestSizeOf, Lattice, LATTICES } from '@episweep/space';
import { growsUpward } from '../control.js';
import type { Reading } from '../family.js';
import { roughSpreading } from '../rough.js';
import { checkExtinction, checkPoint } from '../rules/checks.js';
import { Rates } from '../rules/rates.js';
import { Scales } from '../rules/scales.js';
import { hasMobility, hasMovement, isInSteps, type Point } from '../settings.js';

/** The side of the lattice for a search's first, short runs, by its dimensions. */
const FIRST_SIZES: readonly number[] = [1000, 200, 60];

/** In continuous time, the rows of a search's runs are about this many periods apart. Twelve rows then outlast the transient. */
const PERIODS_PER_ROW: number = 0.6;

export function spreadingMethods({ rules, parameters }: Reading, control: string): Method[] {
  const ratesAt = (point: Values): Rates =>
    new Rates(rules, { ...point, size: 4 } as unknown as Point, 1);
  const periodAt = (point: Values): number => new Scales(ratesAt(point)).period;
  const direction = (task: SearchTask): boolean => growsUpward(rules, task);
  const { min, max } = parameters[control] as { min: number; max: number };
  return [
    asymptotic({
      chooses: ['size', 'duration', 'record_every'],
      valuesOf: (size, rows, rowTime) => ({
        size,
        duration: roundDecimal(rows * rowTime),
        record_every: rowTime,
      }),
      admits(point) {
        const [value, rates] = [Number(point[control]), ratesAt(point)];
        return (
          value >= min && value <= max && !checkPoint(rates, '') && !checkExtinction(rates, '')
        );
      },
      period: periodAt,
      rowTime(point) {
        const aim = PERIODS_PER_ROW * periodAt(point);
        const { dt } = point as Point;
        if (isInSteps(point as Point)) return roundDecimal(dt * Math.ceil(aim / dt));
        const rounded = Number(aim.toPrecision(2));
        return rounded < 0.98 * aim ? Number((1.1 * aim).toPrecision(2)) : rounded;
      },
      firstSize: ({ network }) => FIRST_SIZES[new Lattice(String(network), 1).dimensions - 1],
      largestSize: ({ network }) => largestSizeOf(String(network)),
      hasMobility: (point) => hasMobility(point as Point),
      hasFrozenDisorder: (point) =>
        Number(point.dilution) > 0 && !hasMovement(point as Point) && ratesAt(point).canReinfect,
      growsUpward: direction,
      rough: (task) => roughSpreading(rules, task),
      check({ network }) {
        if (!LATTICES.includes(String(network)))
          return {
            key: 'network',
            cause: `asymptotic is for lattices, and ${network} is a network. Write "method: best-r2" under search, or use contagion-stationary.`,
          };
        const timed = rules.general.flows.find(({ onTime }) => onTime);
        return (
          timed && {
            key: control,
            cause: `asymptotic needs rates that stay the same, but that of ${rules.describe(timed.flow)} changes with t`,
          }
        );
      },
    }),
    bestR2(
      {
        title: `The ${control} with the best r²`,
        text:
          `The method best-r2 does not give the true critical point. It takes the ${control} whose growth looks most ` +
          'like a power law over this duration, which tends to lie inside the epidemic phase. The errors do not cover ' +
          `that. For the true point of a lattice, leave out ${control}, size and duration, and write a search with "method: asymptotic".`,
      },
      direction,
      (task) => [roughSpreading(rules, task), Number(task.cell.duration)],
    ),
  ];
}
