// Vitest corrects the line numbers of only those files that it has loaded itself. This corrects
// those of the source, which load-typescript.js compiles.
import { findSourceMap } from 'node:module';

const PLACE = /(file:\/\/\S+\.ts):(\d+):(\d+)/g;

function placeInSource(place, url, line, column) {
  const origin = findSourceMap(url)?.findOrigin(Number(line), Number(column));
  return origin?.lineNumber ? `${url}:${origin.lineNumber}:${origin.columnNumber}` : place;
}

// Vitest runs this before each test file, and several of those share a process.
const prepare = Error.prepareStackTrace;
if (!prepare.mapsSource) {
  Error.prepareStackTrace = (error, calls) => prepare(error, calls).replace(PLACE, placeInSource);
  Error.prepareStackTrace.mapsSource = true;
}
