// Keeps single replicas from the rows that a program printed.
import type { KeptReplicas, KeptShape } from '@episweep/model';
import type { Description } from './description.js';
import type { Printed } from './row-reader.js';
import { hasTimes, measuredColumns } from './tally.js';

export function keptShapeOf(description: Description): KeptShape {
  const columns = Object.fromEntries(
    measuredColumns(description).map((name) => [name, description.columns[name]]),
  );
  return {
    outcomes: columns,
    course: hasTimes(description)
      ? { rows: description.mostTimes + 1, columns, mayBeShorter: true }
      : undefined,
    // The replicas of one call may be successive states of one chain.
    areIndependent: description.replicasPerCall === 1,
  };
}

export function keepReplicas(
  description: Description,
  calls: readonly Printed[],
  outcomesOfCalls: readonly Float64Array[],
  kept: KeptReplicas,
): void {
  const names = Object.keys(description.columns);
  const width = names.length;
  const columns = measuredColumns(description).map((name) => names.indexOf(name));
  // A course goes on with its last row, so one that is to count as zero gets a row of zeros.
  const rowsOfZeros = Number(description.afterEnd === 'zero');
  let replica = 0;
  for (const [call, { values, starts }] of calls.entries())
    for (let i = 1; i < starts.length; i++, replica++) {
      const rows = starts[i] - starts[i - 1];
      const outcomes = kept.outcomes(replica);
      const course = kept.course(replica, rows + rowsOfZeros);
      if (!outcomes && !course) return;
      columns.forEach((column, place) => {
        if (outcomes) outcomes[place] = outcomesOfCalls[call][(i - 1) * width + column];
        for (let row = 0; course && row < rows; row++)
          course[place * (rows + rowsOfZeros) + row] =
            values[(starts[i - 1] + row) * width + column];
      });
    }
}
