import { sweptNames } from '@episweep/campaign';
import { describeValues, type Values } from '@episweep/model';

/** How many of the affected points a warning names. */
const EXAMPLES: number = 3;

/** Gathers the same warning about many points into one line. */
export class Warnings {
  private readonly found: Map<string, { noun: string; count: number; examples: string[] }> =
    new Map();
  private readonly swept: readonly string[];

  constructor(points: readonly Values[]) {
    this.swept = sweptNames(points);
  }

  add(
    message: string,
    noun: 'point' | 'cell' | 'value' | 'fit' | 'combination',
    values: Values,
  ): void {
    const entry = this.found.get(message) ?? { noun, count: 0, examples: [] };
    this.found.set(message, entry);
    if (entry.count++ >= EXAMPLES) return;
    const sweptValues = Object.entries(values).filter(([name]) => this.swept.includes(name));
    if (sweptValues.length > 0)
      entry.examples.push(describeValues(Object.fromEntries(sweptValues)));
  }

  lines(): string[] {
    return Array.from(this.found, ([message, { noun, count, examples }]) => {
      if (examples.length === 0) return message;
      const where = `${examples.join('; ')}${count > examples.length ? '; ...' : ''}`;
      return `${message} (${count} ${noun}${count > 1 ? 's' : ''}: ${where})`;
    });
  }
}
