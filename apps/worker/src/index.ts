export { type Whereabouts, work, type WorkOptions } from './work.js';
