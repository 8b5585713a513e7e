// A user's program as this machine found it, and how one call of it is made and reported.
import { dirname } from 'node:path';
import {
  type Context,
  describeDomain,
  quote,
  refuse,
  EpisweepError,
  ModelMistake,
  readValue,
  shellWord,
  type Model,
  type Values,
} from '@episweep/model';
import { callAndWait } from './call-and-wait.js';
import type { Call, CallResult } from './caller.js';
import { argumentOf, piecesOf, placeholdersIn, withDecimalPoints } from './command.js';
import { type Description, TIME } from './description.js';
import { FileWatch, type ProgramFile } from './files.js';
import type { Printed } from './row-reader.js';
import { seedOf } from './seeds.js';

/** Plain data, so that it can go to a thread. */
export interface Program extends Description {
  /** The absolute paths of the description, and of the program that its command names. */
  readonly path: string;
  readonly executable: string;
  readonly hashed: readonly ProgramFile[];
}

/** What differs from one call to the next. */
export interface CallRequest {
  readonly point: Values;
  /** Names the point under the campaign's seed. */
  readonly key: string;
  /** Counts the point's calls from 0. */
  readonly index: number;
  readonly readInput: Context['readInput'];
}

const SHOWN_ERROR_LINES: number = 10;

/** Makes the calls of one program on one thread. */
export class ProgramCalls {
  /** The CPU time of all calls so far. */
  cpuSeconds: number = 0;
  private readonly watch: FileWatch;

  constructor(
    readonly program: Program,
    private readonly makeCall: (call: Call) => CallResult = callAndWait,
  ) {
    this.watch = new FileWatch(program.hashed);
  }

  /** Throws an error with the command that repeats the call, if it fails. */
  call(request: CallRequest): Printed {
    const call = this.callOf(request);
    this.checkFiles();
    const result = this.makeCall(call);
    // While a compiler writes the same bytes again, the file is for a moment another.
    const wereWritten = this.checkFiles();
    if ('printed' in result && !wereWritten) {
      this.cpuSeconds += result.cpuSeconds;
      return result.printed;
    }
    const fault = 'fault' in result ? result.fault : 'had one of its files written while it ran';
    const errors = ('errors' in result ? result.errors : '').split(/[\r\n]+/).filter(Boolean);
    throw new EpisweepError(
      'failure',
      [
        `${this.program.name} ${fault}`,
        '    To repeat it:',
        `      ${this.commandOf(request)}`,
        `    ${errors.length > 0 ? 'The end of its standard error:' : 'Its standard error is empty.'}`,
        ...errors.slice(-SHOWN_ERROR_LINES).map((line) => `      ${line}`),
      ].join('\n'),
    );
  }

  /** The call as a line for a POSIX shell. */
  commandOf(request: CallRequest): string {
    const { command, parameters, path } = this.program;
    const values = this.valuesOf(request);
    const files = Object.keys(parameters).filter((name) => parameters[name].type === 'file');
    const quoted = (piece: string, i: number): string => {
      if (i % 2 === 0) return piece && shellWord(piece);
      if (piece === 'scratch') return '"$scratch"';
      return files.includes(piece) ? `"$${piece}"` : shellWord(argumentOf(values[piece]));
    };
    const line = command.map((word) => piecesOf(word).map(quoted).join('') || "''").join(' ');
    const hasScratch = command.flatMap(placeholdersIn).includes('scratch');
    const remarks = files.map((name) => `  # with ${name} set to the full path of its file`);
    return `cd ${shellWord(dirname(path))} && ${hasScratch ? 'scratch=$(mktemp -d) && ' : ''}${line}${remarks.join('')}`;
  }

  private valuesOf({ point, key, index }: CallRequest): Values {
    const { parameters, replicasPerCall: replicas } = this.program;
    return { ...withDecimalPoints(point, parameters), seed: seedOf(key, index), replicas };
  }

  private callOf(request: CallRequest): Call {
    const { program } = this;
    const { parameters, mostTimes: most, afterEnd } = program;
    const columns = Object.keys(program.columns);
    const column = columns.indexOf(TIME);
    const inputs: Record<string, Uint8Array> = {};
    for (const [name, { type }] of Object.entries(parameters))
      if (type === 'file') inputs[name] = request.readInput(String(request.point[name]));
    return {
      folder: dirname(program.path),
      executable: program.executable,
      words: program.command.slice(1),
      values: this.valuesOf(request),
      inputs,
      expected: {
        columns,
        replicas: program.replicasPerCall,
        times: column < 0 ? undefined : { column, most, mayEndEarly: afterEnd !== undefined },
      },
      timeoutSeconds: program.timeoutSeconds,
    };
  }

  /** Throws if a file's content has changed. Returns whether one has been written since the last check. */
  private checkFiles(): boolean {
    const written = this.watch.findWritten();
    if (written && !written.isSame)
      throw new ModelMistake(
        `${this.program.path}: ${written.name} has changed since the campaign was started, and no result of the new file was kept. Run the campaign again to start anew with it, or restore it to resume. If the program itself writes that file, have it write into {scratch}.`,
      );
    return written !== undefined;
  }
}

/**
 * Refuses values that the description does not allow. A worker gets them from its coordinator, and
 * `verify` from a result folder, and text in place of a number might be run as code.
 */
export function checkValues({ parameters, name: place }: Model, point: Values): void {
  for (const [name, parameter] of Object.entries(parameters)) {
    const text = String(point[name] ?? '');
    if (readValue({ kind: 'scalar', place, text }, name, parameter) !== point[name])
      refuse({ place }, `${name} must be ${describeDomain(parameter)}, but is ${quote(text)}`);
  }
}
