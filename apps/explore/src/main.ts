// The script of the page that `episweep explore` writes. The page starts the same script again in a
// web worker, which solves the model.
import { showPage } from './page.js';
import { answerRequests } from './background-solver.js';

if (typeof document === 'undefined') answerRequests();
else showPage(document.currentScript?.textContent ?? '');
