export { work, type WorkOptions } from './work.js';
