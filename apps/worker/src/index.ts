export { type CoordinatorLocation, work } from './work.js';
