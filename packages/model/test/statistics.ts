export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function standardDeviation(values) {
  const centre = mean(values);
  return Math.sqrt(
    values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1),
  );
}

/** The scatter of a column over independent runs, in units of its reported standard error. */
export function scatterOverError(rows, name) {
  const reported = Math.sqrt(mean(rows.map((row) => row[`${name}_se`] ** 2)));
  return standardDeviation(rows.map((row) => row[name])) / reported;
}
