import { distance } from 'fastest-levenshtein';

/** The end of a message about a name that does not exist: the nearest valid one, and the rest. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return 'There are none.';
  const gap = (other: string): number => distance(name.toLowerCase(), other.toLowerCase());
  const nearest = valid.reduce((best, other) => (gap(other) < gap(best) ? other : best));
  const choices = valid.length > 1 ? ` The choices are ${valid.join(', ')}.` : '';
  const isClose = gap(nearest) <= Math.max(2, name.length / 2);
  return (isClose ? `Did you mean "${nearest}"?` : `The nearest is "${nearest}".`) + choices;
}

/** Users' text, made safe for a terminal and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
