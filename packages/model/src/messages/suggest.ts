// Suggests the valid name that a user probably meant by a misspelt one.
import { distance } from 'fastest-levenshtein';

/** The start of a name counts as its abbreviation from this many letters. */
const SHORTEST_ABBREVIATION: number = 3;

/** The most characters of a quotation, with the three dots that mark a cut. */
const LONGEST_QUOTE: number = 60;

/**
 * The valid name that the user probably meant, if there is one: `name` is that one with a slip of
 * the hand (`mobilty`), cut short (`mob`), or among other words (`Mobility (%)`).
 */
export function nearMiss(name: string, valid: readonly string[]): string | undefined {
  const typed = name.toLowerCase();
  const words = wordsOf(typed);
  const near = valid
    .map((candidate) => {
      const meant = candidate.toLowerCase();
      const slips = slipsBetween(words.join(''), wordsOf(meant).join(''));
      // One wrong letter in three is a slip, and a little more if the first half is right.
      const length = Math.max(typed.length, meant.length);
      const startsAlike = meant.startsWith(typed.slice(0, Math.ceil(length / 2)));
      const isSlip = 3 * slips <= length + Number(startsAlike);
      const isShort = typed.length >= SHORTEST_ABBREVIATION && meant.startsWith(typed);
      const isPart = containsWords(words, wordsOf(meant)) || containsWords(wordsOf(meant), words);
      return { candidate, slips, isNear: isSlip || isShort || isPart };
    })
    .filter(({ isNear }) => isNear);
  return near.sort((a, b) => a.slips - b.slips)[0]?.candidate;
}

/**
 * The end of a message about an unknown name. It gives the name that was probably meant, and the
 * other choices.
 */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return 'There are none.';
  const meant = nearMiss(name, valid);
  const choices = `The choices are ${valid.join(', ')}.`;
  if (valid.length > 1)
    return meant === undefined ? choices : `Did you mean "${meant}"? ${choices}`;
  return meant === undefined ? `The only choice is ${valid[0]}.` : `Did you mean "${meant}"?`;
}

/** Users' text, made safe for a terminal and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(
    text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3)}...` : text,
  );
}

function wordsOf(name: string): string[] {
  return name.match(/\p{L}+|\p{N}+/gu) ?? [];
}

function containsWords(whole: readonly string[], part: readonly string[]): boolean {
  return part.length > 0 && ` ${whole.join(' ')} `.includes(` ${part.join(' ')} `);
}

/** The edit distance, except that two neighbouring letters typed in the wrong order are one slip. */
function slipsBetween(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  if (edits !== 2) return edits;
  const at = [...typed].findIndex((letter, i) => letter !== meant[i]);
  const swapped = typed.slice(0, at) + typed[at + 1] + typed[at] + typed.slice(at + 2);
  return swapped === meant ? 1 : 2;
}
