export { CoordinatorAbsent, type CoordinatorLocation, work } from './work.js';
