// Chooses the engine for a point. The choice depends on the point and its space alone.
import { isInSteps } from '../settings.js';
import type { Epidemic, Setting } from './epidemic.js';
import { chooseMethods } from './events/attempts.js';
import { Events } from './events/events.js';
import { KernelEvents, suitsKernel } from './events/kernel-events.js';
import { thinned } from './events/thinned.js';
import { Steps } from './steps/steps.js';

export function chooseEngine(setting: Setting): Epidemic {
  if (isInSteps(setting.rates.point)) return new Steps(setting);
  const methods = chooseMethods(setting);
  const forKernel = thinned(methods, setting.rates, setting.space);
  return suitsKernel(setting, forKernel)
    ? new KernelEvents(setting, forKernel)
    : new Events(setting, methods);
}
