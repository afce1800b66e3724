import { distance } from 'fastest-levenshtein';

const lettersOf = (word: string): string => [...word.toLowerCase()].sort().join('');

/** The valid word that was most likely meant, if any is close. */
function nearestWord(typed: string, valid: Iterable<string>): string | undefined {
  const letters = lettersOf(typed);
  let nearest: string | undefined;
  // A word that needs as many edits as it has letters has nothing in common.
  let shortest = Math.min(Math.max(2, Math.floor(typed.length / 3)) + 1, typed.length);
  for (const word of valid) {
    // Swapped letters count as two edits, yet are the likelier slip: "sned" is "send", not "set".
    const edits = distance(typed.toLowerCase(), word.toLowerCase()) - (lettersOf(word) === letters ? 0.5 : 0);
    if (edits < shortest) [nearest, shortest] = [word, edits];
  }
  return nearest;
}

/** A sentence to append to an error, with its leading space; empty if nothing is close. */
export function didYouMean(typed: string, valid: Iterable<string>): string {
  const word = nearestWord(typed, valid);
  return word === undefined ? '' : ` Did you mean "${word}"?`;
}
