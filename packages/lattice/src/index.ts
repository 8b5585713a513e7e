export { sirSpreading } from './spreading/model.js';
