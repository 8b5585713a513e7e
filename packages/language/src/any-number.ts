import type { NumberParameter } from '@episweep/model';

/** The range of a parameter that may be any finite number. */
export const ANY_NUMBER: Omit<NumberParameter, 'description'> = {
  type: 'real',
  min: -Number.MAX_VALUE,
  max: Number.MAX_VALUE,
};
