// A user's program as a model. A block is one call, or several if each call runs a single replica.
import { dirname, resolve } from 'node:path';
import {
  completeModel,
  defineModel,
  EpisweepError,
  mapValues,
  type Model,
  quote,
  sha256,
  type UserModule,
  type Values,
} from '@episweep/model';
import {
  fillIn,
  OWN_PLACEHOLDERS,
  piecesOf,
  placeholdersIn,
  withDecimalPoints,
} from './command.js';
import { TIME } from './description.js';
import { fileNamesIn } from './files.js';
import { keepReplicas, keptShapeOf } from './kept.js';
import { likenessWarnings } from './likeness.js';
import { lastTimeWarnings, outcomesOf } from './outcomes.js';
import { isFile } from './paths.js';
import { type CallRequest, checkValues, type Program, type ProgramCalls } from './program.js';
import type { Printed } from './row-reader.js';
import {
  findTimesMismatch,
  hasTimes,
  measuredColumns,
  tablesOf,
  tallyOf,
  tallyShapeOf,
  timesIn,
} from './tally.js';

/** Raised with each change to what a program is given, or to what is made of its rows. */
const VERSION: number = 2;

/** With fewer, the error bars are rough. */
const LEAST_DEFAULT_BLOCKS: number = 8;
const DEFAULT_REPLICAS: number = 1024;

/** `call` stands in for `calls.call`, so that a thread can check the calls that it makes. */
export function programModel(
  module: UserModule,
  calls: ProgramCalls,
  call: (request: CallRequest) => Printed = (request) => calls.call(request),
): Model {
  const { program } = calls;
  const { name, columns, replicasPerCall, callsPerBlock } = program;
  const replicasPerBlock = replicasPerCall * callsPerBlock;
  const measured = Object.fromEntries(measuredColumns(program).map((key) => [key, columns[key]]));
  const shape = tallyShapeOf(program);

  /** The longer of `times` and the times of the last call. */
  const longestTimes = (
    printed: readonly Printed[],
    last: CallRequest,
    times: Float64Array,
  ): Float64Array => {
    const own = timesIn(program, printed[printed.length - 1]);
    const mismatch = printed.length > 1 && findTimesMismatch(program, own, times);
    if (!mismatch) return own.length > times.length ? own : times;
    throw new EpisweepError(
      'failure',
      `${name} ${mismatch}\n    To repeat the first of the two:\n      ${calls.commandOf(last)}`,
    );
  };

  const definition = defineModel({
    name,
    version: VERSION,
    summary: 'A program of your own',
    parameters: program.parameters,
    tables: hasTimes(program)
      ? {
          points: mapValues(measured, (text) => `${text}, at the last time`),
          series: { [TIME]: { description: columns[TIME], exact: 'real' }, ...measured },
        }
      : { points: measured },
    transition: program.transition,
    isDeterministic: program.isDeterministic,
    defaultReplicas: Math.max(DEFAULT_REPLICAS, LEAST_DEFAULT_BLOCKS * replicasPerBlock),
    replicasPerBlock: () => replicasPerBlock,
    tallyShape: () => shape,
    keptShape: () => keptShapeOf(program),
    check: unhashedFileFinder(program),
    simulate: (blocks, _, { readInput }) =>
      blocks.map(({ parameters: point, key, index, kept }) => {
        checkValues(model, point);
        const printed: Printed[] = [];
        let times: Float64Array = new Float64Array(0);
        for (let i = 0; i < callsPerBlock; i++) {
          const request = { point, key, index: index * callsPerBlock + i, readInput };
          printed.push(call(request));
          if (hasTimes(program)) times = longestTimes(printed, request, times);
        }
        const outcomes = printed.map((rows) => outcomesOf(program, point, rows));
        if (kept) keepReplicas(program, printed, outcomes, kept);
        return tallyOf(program, printed, outcomes, times);
      }),
    estimate: (mean) => tablesOf(program, mean),
    warnings: (estimates, point, _, tables) => [
      ...lastTimeWarnings(program, point, tables),
      ...likenessWarnings(program, point, estimates),
    ],
  });
  const model = completeModel(definition, {
    module,
    sha256: module.sha256,
    blocksHash: blocksHashOf(program),
  });
  return model;
}

/** A hash of all that decides the numbers. A longer timeout or a better description loses no block. */
function blocksHashOf(program: Program): string {
  const { command, hashed, columns, replicasPerCall, callsPerBlock, afterEnd } = program;
  return sha256(
    JSON.stringify([
      command,
      hashed.map((file) => `${file.sha256} ${file.name}`).sort(),
      Object.keys(columns),
      [replicasPerCall, callsPerBlock, afterEnd, program.lastTime, program.isDeterministic],
    ]),
  );
}

/** Makes the check for a value that turns an argument into the name of a file which nothing hashes. */
function unhashedFileFinder({ command, parameters, hashed, path }: Program): Model['check'] {
  const known = new Set(hashed.map((file) => file.path));
  const words = command.filter((word) => {
    const types = placeholdersIn(word).map((name) =>
      OWN_PLACEHOLDERS.includes(name) ? 'file' : parameters[name].type,
    );
    const isNumber = piecesOf(word).at(-1) === '' && ['real', 'integer'].includes(types[0]);
    return (
      types.length > 0 && !types.includes('file') && !(isNumber && /^(.*=)?\{\w+\}$/.test(word))
    );
  });
  return (point: Values) => {
    for (const word of words)
      for (const name of fileNamesIn(
        fillIn(word, (key) => withDecimalPoints(point, parameters)[key]),
      )) {
        const file = resolve(dirname(path), name);
        if (!known.has(file) && isFile(file))
          return {
            key: placeholdersIn(word)[0],
            cause: `the program would be given the file ${quote(name)}, and a change to it would go unnoticed. List it under files in ${path}, or use a parameter with the type file.`,
          };
      }
    return undefined;
  };
}
