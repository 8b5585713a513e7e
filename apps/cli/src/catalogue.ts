import { compartments, reactionDiffusion } from '@episweep/compartments';
import type { Catalogue } from '@episweep/core';
import * as lattice from '@episweep/lattice';
import * as network from '@episweep/network';

/** The built-in models. */
export const catalogue: Catalogue = [
  lattice.sirSpreading,
  lattice.sirOutbreak,
  lattice.sitePercolation,
  lattice.sirPercolation,
  lattice.sivPercolation,
  network.sisNetwork,
  network.sisTheory,
  network.sisStar,
  network.hubInfection,
  network.networkMeasures,
  network.networkWalk,
  network.siNetwork,
  compartments,
  reactionDiffusion,
];
