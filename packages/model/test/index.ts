export { errorOfShare, expectAgreement, summary } from './agreement.js';
export { scratch } from './scratch.js';
export { mean, scatterOverError, standardDeviation } from './statistics.js';
export { toy } from './toy-model.js';
