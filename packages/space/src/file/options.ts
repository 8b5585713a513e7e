// The parameters with which a user says how a network file is to be read.
import type { Parameter } from '@episweep/model';

/** The formats that are rows and columns of plain text, and do not announce themselves. */
export const TABLE_FORMATS = ['edge-list', 'adjacency-list', 'adjacency-matrix'] as const;

export const FORMATS = [...TABLE_FORMATS, 'graphml', 'gml', 'pajek', 'matrix-market'] as const;

export type Format = (typeof FORMATS)[number];

/** What the user says about a file. Each settles something that the file itself may not show. */
export type ReadingOptions = {
  readonly format?: Format;
  readonly header?: boolean;
  readonly source_column?: string;
  readonly target_column?: string;
};

/** What the user says about a file's links, for the models that take weights and directions. */
export type LinkOptions = {
  readonly weight_column?: string;
  readonly directed?: boolean;
};

export const LINK_PARAMETERS: Readonly<Record<keyof LinkOptions, Parameter>> = {
  weight_column: {
    type: 'text',
    description: "The column of a link's weight: its name in the header, or its number from 1",
  },
  directed: {
    type: 'boolean',
    description: 'Whether a link acts only from its first node on its second',
  },
};

export const READING_PARAMETERS: Readonly<Record<keyof ReadingOptions, Parameter>> = {
  format: {
    type: 'choice',
    description: 'What kind of file it is, if that cannot be told from its content',
    choices: FORMATS,
  },
  header: {
    type: 'boolean',
    description: "Whether the file's first line is a header, if that cannot be told",
  },
  source_column: {
    type: 'text',
    description: "The column of a link's first node: its name in the header, or its number from 1",
  },
  target_column: {
    type: 'text',
    description: "The column of a link's second node, likewise",
  },
};
