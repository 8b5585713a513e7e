import type { Catalogue } from '@episweep/core';
import {
  sirOutbreak,
  sirPercolation,
  sirSpreading,
  sitePercolation,
  sivPercolation,
} from '@episweep/lattice';

/** The built-in models. */
export const catalogue: Catalogue = [
  sirSpreading,
  sirOutbreak,
  sitePercolation,
  sirPercolation,
  sivPercolation,
];
