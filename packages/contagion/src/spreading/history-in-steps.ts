// Plays one shared history of moves in steps, with the replicas that ride on it.
import { Xoshiro } from '@episweep/model';
import { FacingSteps } from '../engine/steps/facing-steps.js';
import { facingRulesOf } from '../engine/steps/facing.js';
import { CrowdGround } from '../engine/steps/grounds.js';
import { StepRules } from '../engine/steps/step-rules.js';
import { Steps } from '../engine/steps/steps.js';
import { type History, originIn } from './history.js';
import { type BlockRun, startOutbreak, watchOf } from './simulate.js';
import { Watch } from './watch.js';

interface Rider {
  readonly engine: FacingSteps | Steps;
  readonly watch: Watch;
}

export function playInSteps(runs: readonly BlockRun[], history: History): void {
  const { crowd, generator, replicas } = history;
  const { point, setting } = runs[0];
  const { space, workspace } = setting;
  // The facings have a stream of their own, since only some points may need them.
  const facingGenerator = new Xoshiro(generator);
  let ground: CrowdGround | undefined;
  const riders = runs.map((run, i) => {
    const { setting, tally, spreadPlaces, seedState } = run;
    const facingRules = facingRulesOf(setting);
    const bits = facingRules && history.bitsOf(i);
    let rules: StepRules | undefined;
    return Array.from({ length: replicas }, (_, replica): Rider => {
      if (facingRules && bits) {
        ground ??= new CrowdGround(space, crowd, workspace);
        const words = bits.length / replicas;
        const own = bits.subarray(replica * words, (replica + 1) * words);
        const engine = new FacingSteps(facingRules, ground, setting.generator, own);
        const watch = new Watch(engine, space.lattice, tally, spreadPlaces);
        engine.onInfected = (node) => watch.checkWrap(node);
        engine.start(originIn(history, run, watch, replica), seedState);
        return { engine, watch };
      }
      const states = workspace.get(
        `states ${i * replicas + replica}`,
        () => new Uint8Array(space.nodes),
      );
      const engine = new Steps(setting, {
        crowd,
        rules: (rules ??= new StepRules(setting)),
        states,
      });
      const watch = watchOf(engine, space.lattice, tally, spreadPlaces);
      startOutbreak(engine, originIn(history, run, watch, replica), seedState, 0);
      return { engine, watch };
    });
  });

  const alive = [...riders];
  const rows = runs.map(() => 1);
  for (let step = 1; alive.some(({ length }) => length > 0); step++) {
    ground?.draw(facingGenerator);
    for (const some of alive) for (const { engine } of some) engine.advance(step * point.dt);
    crowd.move(point.mobility * point.dt, generator);
    runs.forEach(({ times }, i) => {
      if (step !== Math.round(times[rows[i]] / point.dt)) return;
      alive[i] = alive[i].filter(({ watch }) => watch.record(rows[i]));
      if (++rows[i] === times.length) alive[i] = [];
    });
  }

  runs.forEach(({ tally }, i) => {
    for (const { engine } of riders[i]) {
      tally.capped[0] += Number(engine.hasCapped);
      if (engine instanceof Steps) engine.clear();
    }
  });
}
