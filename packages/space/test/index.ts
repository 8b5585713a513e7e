export { build, neighboursIn, parse, TEN } from './graphs.js';
