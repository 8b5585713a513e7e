// Decides how each flow is simulated in continuous time. Both ways are exact.
//
// - Where a rate is linear in the numbers of neighbours, it becomes attempts. For `beta * S * I`, each
//   individual in I tries each of its links at the rate β, and nothing happens unless the far end is
//   in S. No neighbours are counted, so an event costs the same at any degree. Links may have weights
//   (link-classes.ts).
// - For any other flow, each node's neighbours are counted as they change.
import { OWN } from '../../rules/forms.js';
import type { LocalFlow, Term } from '../../rules/local-rules.js';
import { Scales } from '../../rules/scales.js';
import type { Setting } from '../epidemic.js';
import { FIRST } from '../population.js';
import { type LinkClasses, linkClassesOf } from './link-classes.js';

/** If a source would try each link more often than this, most attempts fail, and counting is cheaper. */
export const MOST_TRIES: number = 4;

/** A rate that changes is judged by its mean at this many times. A tall, short pulse costs few attempts. */
const TIMES_TRIED: number = 61;

/** Something that each individual in the state `actor` tries at a rate. */
export interface Attempt {
  /** To change its own state, to change the state at the far end of each link, or to swap with a neighbour. */
  readonly kind: 'own' | 'link' | 'swap';
  readonly actor: number;
  /** The state that is changed, and what it becomes. A swap has neither. */
  readonly from: number;
  readonly to: number;
  /** The rate at t = 0, for a link of weight 1. */
  readonly rate: number;
  /** Only if the rate changes with the time. */
  readonly timed?: Term;
  /** Only from `thinned`: the chance of success, by the number of the target's neighbours in the actor's state. */
  readonly chances?: Float64Array;
}

export interface Methods {
  /** In the order of their actors. */
  readonly attempts: readonly Attempt[];
  readonly counted: readonly LocalFlow[];
  readonly classes: LinkClasses;
  /** A neighbourhood in which the term of each attempt is its rate. */
  readonly anywhere: Float64Array;
}

export function chooseMethods(setting: Setting): Methods {
  const { rates, space } = setting;
  const terms = rates.flows.flatMap((flow) => flow.terms ?? []);
  const ofLinks = terms.filter((term) => term.source > 0 && !rates.vanishes(term, []));
  const isShared = !space.isRegular && ofLinks.length > 0 && ofLinks.every((term) => term.isShared);
  const methods = methodsWith(setting, linkClassesOf(setting, isShared));
  const triesLinks = methods.attempts.some(({ kind }) => kind === 'link');
  return isShared && !triesLinks ? methodsWith(setting, linkClassesOf(setting, false)) : methods;
}

function methodsWith({ rates, space }: Setting, classes: LinkClasses): Methods {
  const { leaving } = new Scales(rates);
  const anywhere = rates.neighbourhood(space.isRegular ? space.largestDegree : 1);
  const atStart = rates.evaluate(anywhere, 0).slice();
  const meanOverRun = ({ index }: Term): number => {
    let sum = 0;
    for (let i = 0.5; i < TIMES_TRIED; i++)
      sum += rates.evaluate(anywhere, (i * rates.end) / TIMES_TRIED)[index] || 0;
    return sum / TIMES_TRIED;
  };
  const suitsAttempts = (term: Term): boolean => {
    if (term.usesDegree && !space.isRegular && !(classes.isShared && term.source > 0)) return false;
    // The whole rate may be above 0 where one of its terms is not.
    const [low, high] = rates.bound(term, anywhere, [0, rates.end]);
    if (term.source === OWN) return low >= 0 || term.onTime;
    // Attempts by the first stock would have to be made from every node.
    if (term.source === 0 || !(low >= 0 || term.onTime)) return false;
    const typical = classes.meanWeight * (term.onTime ? meanOverRun(term) : high);
    return typical * Math.min(rates.end, 1 / leaving[term.source]) <= MOST_TRIES;
  };

  const attempts: Attempt[] = [];
  const counted: LocalFlow[] = [];
  for (const flow of rates.flows) {
    const terms = flow.terms?.filter((term) => !rates.vanishes(term, []));
    const mayCancel = (term: Term): boolean =>
      !(rates.bound(term, anywhere, [0, rates.end])[0] >= 0);
    if (!terms?.every(suitsAttempts) || (terms.length > 1 && terms.some(mayCancel))) {
      counted.push(flow);
      continue;
    }
    for (const term of terms)
      attempts.push({
        kind: term.source === OWN ? 'own' : 'link',
        actor: FIRST + (term.source === OWN ? flow.from : term.source),
        from: FIRST + flow.from,
        to: FIRST + flow.to,
        rate: rates.checked(term, atStart[term.index], anywhere, 0),
        timed: term.onTime ? term : undefined,
      });
  }
  const { d } = rates.point;
  for (const stock of d > 0 ? rates.rules.infected : [])
    attempts.push({ kind: 'swap', actor: FIRST + stock, from: 0, to: 0, rate: d });
  return { attempts: attempts.sort((a, b) => a.actor - b.actor), counted, classes, anywhere };
}
