// The script of the page that `episweep explore` writes. The page runs it again in a worker, to solve.
import { showPage } from './page.js';
import { answerRequests } from './background-solver.js';

if (typeof document === 'undefined') answerRequests();
else showPage(document.currentScript?.textContent ?? '');
