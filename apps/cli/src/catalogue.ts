import type { Catalogue } from '@episweep/core';
import { sirSpreading } from '@episweep/lattice';

/** The built-in models. */
export const catalogue: Catalogue = [sirSpreading];
