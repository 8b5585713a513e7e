export { loadPlugin } from './load.js';
export { loadProgram } from './program/load.js';
