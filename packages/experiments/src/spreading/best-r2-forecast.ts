// Forecasts the runs of the method `best-r2`. No result depends on these numbers.
import { type ForecastTask, forecastWindows, peak, type SearchForecast } from '@episweep/model';
import type { RoughSpreading } from './rough.js';

// Distances are in units of the change of the control parameter that changes the last local θ by 1.
/** The windows lie about this far inside the epidemic phase. */
const DEPTH: number = 0.4;

/** The width and the noise of a curve whose peak is as hard to place as that of r². */
const [WIDTH, NOISE] = [1.5, 15];

const DOUBT: string =
  'the peak of r² is flat and lopsided, so that best-r2 takes very different times from seed to seed';

/** `time` is that at which the runs end, and `isUpward` says whether the epidemic grows with the control parameter. */
export function forecastBestR2(
  task: ForecastTask,
  guess: RoughSpreading,
  time: number,
  isUpward: boolean,
): SearchForecast {
  const unit = 1 / guess.responseAt(time);
  const value = guess.value + (isUpward ? DEPTH : -DEPTH) * unit;
  const curve = { value, width: WIDTH * unit, noise: NOISE };
  return { rounds: forecastWindows(task, peak('r2'), curve), doubt: guess.doubt ?? DOUBT };
}
