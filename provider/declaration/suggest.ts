import { distance } from "fastest-levenshtein";

const fold = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/** The candidate that `name` is probably a slip for. Case and separators do not count. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = fold(name);
  let best: string | undefined;
  let limit = typed.length <= 4 ? 1 : 2;
  for (const candidate of candidates) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - typed.length) > limit) continue;
    const edits = distance(typed, folded);
    // Two swapped letters count as two edits, which a short name is not otherwise allowed.
    const swapped =
      best === undefined && edits === 2 && [...typed].sort().join() === [...folded].sort().join();
    if (edits > limit && !swapped) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = closest(name, candidates);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}
