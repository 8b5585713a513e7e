// Forecasts the runs of the method `susceptibility-peak`. No result depends on these numbers.
import {
  type ForecastTask,
  forecastWindows,
  peak,
  probesAt,
  type RoughCurve,
  type SearchForecast,
} from '@episweep/model';

/** The walk makes about so many runs far on the dying side, and so many windows' worth near the peak. */
const [FAR_RUNS, NEAR_WINDOWS] = [7, 0.6];

/** `isUpward` says whether the epidemic is stronger at the upper end of the interval. */
export function forecastPeak(
  task: ForecastTask,
  curve: RoughCurve,
  isUpward: boolean,
): SearchForecast {
  const [near, last] = forecastWindows(task, peak('susceptibility'), curve);
  const far = { probes: probesAt(task, [isUpward ? task.low : task.high], 1), times: FAR_RUNS };
  return { rounds: [far, { ...near, times: NEAR_WINDOWS }, last], doubt: curve.doubt };
}
