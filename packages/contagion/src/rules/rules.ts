// Reads a definition for individuals on nodes. This is all that is known before there is a point, which
// is one value for each parameter.
import { bind, CompiledSystem, readDefinition, type System } from '@episweep/language';
import { type Entry, refuse } from '@episweep/model';
import { infectedStocks } from './infected-stocks.js';
import { LocalRules, NEIGHBOURS } from './local-rules.js';

/** A node's state is one byte, in which a few values have other meanings. */
const MAX_STOCKS: number = 250;

export class Rules {
  /** The definition, with a stock standing for its total. Its `extras` are each delay's mean and sd. */
  readonly system: System;
  readonly names: readonly string[];
  readonly infected: readonly number[];
  /** The stock that the first infection flow leads to. Undefined if no flow is an infection. */
  readonly entryStock: number | undefined;
  /** The variables that have a value for the totals, each with its index. */
  readonly recordedVariables: readonly (readonly [name: string, index: number])[];
  /** The flows for one individual: in general, and where the sum of all stocks is the degree. */
  readonly general: LocalRules;
  readonly whenFull: LocalRules;
  private readonly withNeighbours: System;
  private compiledTotals: CompiledSystem | undefined;

  constructor(
    entry: Entry,
    given: readonly string[] | undefined,
    settings: readonly string[],
    takesControl: boolean,
  ) {
    const definition = readDefinition(entry, { delays: true, control: takesControl });
    const { stocks, variables, flows, diffusion, seeded, defaults } = definition;
    if (stocks.size > MAX_STOCKS)
      refuse(entry, `there are ${stocks.size} stocks, and the limit here is ${MAX_STOCKS}`);
    if (diffusion.length > 0 || seeded.size > 0)
      refuse(
        diffusion[0]?.coefficient ?? [...seeded.values()][0],
        'diffusion and seeded in a definition are for reaction-diffusion. Here individuals move by the parameters mobility and d, and start as stocks says.',
      );
    const taken = stocks.get(NEIGHBOURS) ?? variables.get(NEIGHBOURS) ?? defaults.get(NEIGHBOURS);
    if (taken) refuse(taken, `${NEIGHBOURS} is the number of adjacent nodes. Choose another name.`);

    const extras = flows.flatMap(({ delay }) => (delay ? [delay.mean, delay.sd] : []));
    const system = (this.withNeighbours = bind(definition, {
      given: given && [...given, NEIGHBOURS],
      settings,
      extras,
      takesControl,
    }));
    const { calculation } = system;
    const isLocal = (instruction: number): boolean =>
      calculation.needed([instruction]).includes(system.parameters.get(NEIGHBOURS) ?? -1);
    system.extras.forEach((instruction, i) => {
      const { onStocks, onTime } = calculation.instructions[instruction];
      if (onStocks || onTime || isLocal(instruction))
        refuse(
          extras[i],
          'a delay may depend only on parameters. For anything else, write a rate.',
        );
    });
    [...stocks.values()].forEach((formula, stock) => {
      if (isLocal(system.initial[stock]))
        refuse(formula, `${NEIGHBOURS} has a meaning only in a rate`);
    });

    const parameters = new Map([...system.parameters].filter(([name]) => name !== NEIGHBOURS));
    this.system = { ...system, parameters };
    this.names = [...stocks.keys()];
    this.general = new LocalRules(system, false);
    this.whenFull = new LocalRules(system, true);
    this.infected = infectedStocks(this.general);
    this.entryStock = flows.find(({ infection }) => infection)?.to;
    this.recordedVariables = [...variables.keys()]
      .map((name, index) => [name, index] as const)
      .filter(([, index]) => !isLocal(system.variables[index]));
  }

  /** Gives the starting values, the delays and the variables. */
  get totals(): CompiledSystem {
    return (this.compiledTotals ??= new CompiledSystem(this.withNeighbours));
  }

  /** A flow as messages name it. */
  describe(flow: number): string {
    const { from, to } = this.system.definition.flows[flow];
    return `the flow from ${this.names[from]} to ${this.names[to]}`;
  }
}
