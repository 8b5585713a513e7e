// Reads a definition for the well-mixed population of one node, which ecologists call a patch.
import { bind, CompiledSystem, readDefinition, type System } from '@episweep/language';
import { type Entry, refuse } from '@episweep/model';
import type { SpaceParameters } from '@episweep/space';
import { EventFormulas } from './event-formulas.js';

/** The settings together with the values of the definition's own parameters. */
export type Point = SpaceParameters &
  Readonly<Record<'d' | 'seeds' | 'duration' | 'record_every', number>> & {
    readonly diffusion: string;
  };

/** The stocks of a node at t = 0, if it is not seeded and if it is. */
export type Starts = Readonly<Record<'plain' | 'seeded', Float64Array>>;

/** A WebAssembly function may have 50,000 locals, and each instruction needs one. */
const MOST_INSTRUCTIONS: number = 49_000;

export class Patch {
  /** Its `extras` are the values under `seeded`. */
  readonly system: System;
  readonly names: readonly string[];
  readonly formulas: EventFormulas;
  private compiled: CompiledSystem | undefined;

  constructor(entry: Entry, given: readonly string[] | undefined, settings: readonly string[]) {
    const definition = readDefinition(entry);
    if (definition.diffusion.length > 0)
      refuse(
        definition.diffusion[0].coefficient,
        'diffusion in a definition is for reaction-diffusion. Here every individual moves at the rate d, which is a parameter.',
      );
    const extras = [...definition.seeded.values()];
    const system = (this.system = bind(definition, { given, settings, extras }));
    system.extras.forEach((instruction, i) => {
      if (system.calculation.instructions[instruction].onStocks)
        refuse(extras[i], 'a seeded value cannot depend on a stock');
    });
    this.names = [...definition.stocks.keys()];
    this.formulas = new EventFormulas(system);
    if (this.formulas.calculation.instructions.length > MOST_INSTRUCTIONS)
      refuse(entry, `one event of this definition takes more than ${MOST_INSTRUCTIONS} operations`);
  }

  /** Gives the starting values, and the variables. */
  get equations(): CompiledSystem {
    return (this.compiled ??= new CompiledSystem(this.system));
  }

  /** Whether the definition says what a seeded node holds. */
  get hasSeeds(): boolean {
    const { seeded, flows } = this.system.definition;
    return seeded.size > 0 || flows.some(({ infection, from }) => infection && from >= 0);
  }

  /** The starting values as the definition has them. */
  writtenStartsAt(point: Point): Starts {
    const { equations } = this;
    equations.reset(point);
    const [plain, seeded] = [equations.stocks.slice(), equations.stocks.slice()];
    [...this.system.definition.seeded.keys()].forEach(
      (stock, i) => (seeded[stock] = equations.extras[i]),
    );
    return { plain, seeded: point.seeds > 0 ? seeded : plain };
  }

  /** The same in whole individuals. Without `seeded`, the first infection takes everybody in a seeded node. */
  startsAt(point: Point): Starts {
    const written = this.writtenStartsAt(point);
    const [plain, seeded] = [written.plain.map(Math.round), written.seeded.map(Math.round)];
    const { seeded: given, flows } = this.system.definition;
    const infection = flows.find(({ infection, from }) => infection && from >= 0);
    if (given.size === 0 && infection) {
      seeded[infection.to] += seeded[infection.from];
      seeded[infection.from] = 0;
    }
    return { plain, seeded };
  }
}
