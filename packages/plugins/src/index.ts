export { loadPlugin } from './load.js';
