// The hashes that identify a point and its blocks, whatever their position in a campaign. A point
// is one value for each parameter, and a block is a fixed number of its replicas.
import { createHash } from 'node:crypto';
import type { Values } from '../definition/parameter.js';

/** What decides a model's numbers. */
export interface ModelIdentity {
  readonly name: string;
  readonly version: number;
  /** The hash of the definition or the user's module from which the model was made. */
  readonly sha256?: string;
  /** Stands in for `sha256` in a point's identity, where only a part of the source decides the numbers. */
  readonly blocksHash?: string;
  readonly observingVersion?: number;
  /** The point whose random streams this one has. It is the same object if that is the point itself. */
  readonly withDefaultObserving?: (parameters: Values) => Values;
}

/** The version of the points whose observing parameters have their defaults, and so of all streams. */
export function streamVersion({ version, observingVersion }: ModelIdentity): number {
  return version === observingVersion ? version - 1 : version;
}

/** The version in which a point's numbers last changed. */
export function versionOfPoint(model: ModelIdentity, parameters: Values): number {
  const isOlder =
    streamVersion(model) < model.version && model.withDefaultObserving?.(parameters) === parameters;
  return isOlder ? streamVersion(model) : model.version;
}

/** 128 bits: a collision among 10⁶ points has a chance below 10⁻²⁶. */
export const ID_BYTES: number = 16;

/** The same text for the same values, whatever their order or spelling. */
export function canonical(values: Values): string {
  return JSON.stringify(values, Object.keys(values).sort());
}

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** A hash of the parts, as `ID_BYTES` bytes in hexadecimal. */
export function digest(...parts: readonly (string | number)[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 2 * ID_BYTES);
}

/** A point's identity. `parameters` must have its defaults filled in. */
export function pointId(model: ModelIdentity, parameters: Values): string {
  const hash = model.blocksHash ?? model.sha256;
  const source = hash ? [hash] : [];
  return digest(
    'point',
    model.name,
    versionOfPoint(model, parameters),
    canonical(parameters),
    ...source,
  );
}

/** Names a point under one campaign seed. Its blocks are stored and sent under this key. */
export function blockKey(model: ModelIdentity, parameters: Values, seed: number): string {
  return digest('blocks', seed, pointId(model, parameters));
}

/** Values as users read them: `size=240 c=0.2`. */
export function describeValues(values: Values): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}
