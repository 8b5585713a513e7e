import * as compartments from '@episweep/compartments';
import * as contagion from '@episweep/contagion';
import * as lattice from '@episweep/lattice';
import { type Catalogue, catalogueOf } from '@episweep/model';
import * as network from '@episweep/network';

/** The built-in models: all that these packages export. */
export const catalogue: Catalogue = catalogueOf(
  [lattice, network, compartments, contagion].flatMap(
    (models: Record<string, Parameters<typeof catalogueOf>[0][number]>) =>
      Object.values(models).sort((a, b) => (a.name < b.name ? -1 : 1)),
  ),
);
