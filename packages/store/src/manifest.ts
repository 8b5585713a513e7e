// The two JSON files that describe a result folder: the campaign that was started last, and the
// manifest of the finished tables.
import type { CampaignSpec, Input, KeptExample, Outline } from '@episweep/campaign';
import { EpisweepError, type Figure, type Model, type Plain, type Values } from '@episweep/model';
import * as z from 'zod/mini';
import { readJson } from './files.js';

/** The version of the result folder's layout, the journal's records included. */
export const FORMAT_VERSION: number = 2;

/** The campaign that was last started in a folder. */
export interface StartedCampaign {
  readonly format: number;
  readonly software: { readonly name: 'episweep'; readonly version: string; readonly node: string };
  readonly model: Pick<Model, 'name' | 'version' | 'sha256' | 'blocksHash'>;
  readonly campaign: CampaignSpec;
  readonly inputs: readonly Input[];
  readonly outline: Outline;
}

export interface TableSummary {
  readonly rows: number;
  readonly sha256: string;
}

/** The first block of a point that failed on every try. */
export interface FailedBlock {
  readonly point: Values;
  readonly block: number;
  readonly error: string;
}

/** What the tables in a folder hold. */
export interface Manifest extends StartedCampaign {
  /** False if some blocks were given up, so that the tables hold fewer replicas than were asked for. */
  readonly complete: boolean;
  readonly points: number;
  readonly replicas: number;
  readonly cpu_seconds: number;
  readonly tables: Readonly<Record<string, TableSummary>>;
  readonly warnings: readonly string[];
  /** What the results show that a reader might miss, such as a mean between two modes. */
  readonly notes?: readonly string[];
  readonly kept_example?: KeptExample;
  /** The first points that kept failing, if any did. */
  readonly failures?: readonly FailedBlock[];
}

const VALUE = z.union([z.number(), z.string(), z.boolean()]);
const PLAIN: z.ZodMiniType<Plain> = z.lazy(() =>
  z.union([z.string(), z.array(PLAIN), z.record(z.string(), PLAIN)]),
);
const GRID = z.record(z.string(), z.union([VALUE, z.array(VALUE)]));

const KEPT = z.optional(z.union([z.int().check(z.minimum(0)), z.literal('all')]));

const STARTED_CAMPAIGN = z.object({
  format: z.number(),
  software: z.object({ name: z.literal('episweep'), version: z.string(), node: z.string() }),
  model: z.object({
    name: z.string(),
    version: z.number(),
    sha256: z.optional(z.string()),
    blocksHash: z.optional(z.string()),
  }),
  // The object is loose because each kind of study adds keys of its own.
  campaign: z.looseObject({
    model: z.string(),
    definition: z.optional(PLAIN),
    seed: z.number(),
    replicas: z.number(),
    parameters: GRID,
    cases: z.optional(z.array(GRID)),
    keep: z.optional(z.object({ outcomes: KEPT, courses: KEPT })),
    analysis: z.record(
      z.string(),
      z.union([
        VALUE,
        z.array(z.number()),
        z.record(z.string(), z.union([VALUE, z.array(z.number())])),
      ]),
    ),
  }),
  inputs: z.array(
    z.object({
      name: z.string(),
      options: z.optional(z.record(z.string(), VALUE)),
      sha256: z.string().check(z.regex(/^[0-9a-f]{64}$/)),
      bytes: z.number(),
    }),
  ),
  outline: z.object({
    summary: z.string(),
    parameters: z.array(z.string()),
    swept: z.array(z.string()),
    control: z.optional(z.string()),
    headline: z.array(z.string()),
    theories: z.array(z.string()),
    figures: z.array(z.custom<Figure>((figure) => typeof figure === 'object' && figure !== null)),
    methodVersion: z.optional(z.number()),
    answerTitle: z.optional(z.string()),
    notes: z.optional(z.array(z.string())),
    keepsByDefault: z.optional(z.boolean()),
    ownTables: z.optional(z.array(z.string())),
    remarks: z.optional(z.object({ notes: z.array(z.string()), warnings: z.array(z.string()) })),
  }),
});

const MANIFEST = z.extend(STARTED_CAMPAIGN, {
  complete: z.boolean(),
  points: z.number(),
  replicas: z.number(),
  cpu_seconds: z.number(),
  // A table's name becomes a file's name, and the folder may come from someone else, so the name
  // must not hold a path.
  tables: z.record(
    z.string().check(z.regex(/^\w+$/)),
    z.object({ rows: z.number(), sha256: z.string() }),
  ),
  warnings: z.array(z.string()),
  failures: z.optional(
    z.array(z.object({ point: z.record(z.string(), VALUE), block: z.number(), error: z.string() })),
  ),
  notes: z.optional(z.array(z.string())),
  kept_example: z.optional(
    z.object({ of: z.string(), point: z.optional(z.record(z.string(), VALUE)) }),
  ),
});

export function readStartedCampaign(path: string): StartedCampaign | undefined {
  return readVersioned(path, STARTED_CAMPAIGN);
}

export function readManifest(path: string): Manifest | undefined {
  return readVersioned(path, MANIFEST);
}

/** Returns undefined if there is no such file, or if another program wrote it. */
function readVersioned<T>(path: string, schema: z.ZodMiniType<T>): T | undefined {
  const stamp = z.object({
    format: z.number(),
    software: z.object({ name: z.literal('episweep') }),
  });
  const { data } = stamp.safeParse(readJson(path, z.unknown()));
  if (!data) return undefined;
  if (data.format > FORMAT_VERSION) {
    throw new EpisweepError(
      'input',
      `${path} is in result format ${data.format}, and this episweep reads formats up to ` +
        `${FORMAT_VERSION}. Use a newer episweep.`,
    );
  }
  return readJson(path, schema);
}
