// Breaks the lines of both columns at the same words, so that they stay level.

// In pixels. The browser may set a line a little wider than it was measured, and must not break it again.
const SLACK = 6;

// `pairs` has each token's gap, original and modern form. Gives the gap before each token in both columns.
export function levelled(pairs, width, measure) {
  const gaps = pairs.map(() => ["", ""]);
  const space = measure(" ");
  let used = [0, 0];
  let owed = 0; // Line breaks inside a word that the modern text has mended. They move to the next space.
  for (let at = 0, end; at < pairs.length; at = end) {
    for (end = at + 1; end < pairs.length && !pairs[end][0]; ) end += 1;
    const run = pairs.slice(at, end);
    const pieces = run.map(([, original]) => original).join("").split("\n");
    const needed = [measure(pieces[0]), measure(run.map(([, , modern]) => modern).join(""))];
    if (at > 0) {
      const isFull = needed.some((size, side) => used[side] + space + size > width - SLACK);
      const breaks = isFull || /[\n\r\f]/.test(pairs[at][0]);
      gaps[at] = [breaks ? "\n" : " ", "\n".repeat(owed + breaks) || " "];
      used = breaks ? [0, 0] : used.map((size) => size + space);
    }
    owed = pieces.length - 1;
    used = owed ? [measure(pieces.at(-1)), 0] : used.map((size, side) => size + needed[side]);
  }
  return gaps;
}
