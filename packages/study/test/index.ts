export { campaignOf, firstRound, runInMemory, tablesOf } from './in-memory.js';
