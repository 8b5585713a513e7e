export { type Whereabouts, work } from './work.js';
