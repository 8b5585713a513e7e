export { page } from './html.js';
export { reportPage } from './report.js';
