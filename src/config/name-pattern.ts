const [dot, slash, dollar] = [0x2e, 0x2f, 0x24];

/**
 * Compiles a dotted pattern to a test of internal names. A dot matches `/` or `$`; `*` matches within one package
 * segment; `**` matches anything, and `**.` also nothing at all.
 *
 * Past the literal start, the matcher carries the set of offsets in the name that the pattern so far can end at. That
 * takes pattern length times name length at worst, where a regular expression with many stars takes exponential time.
 */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const [start = "", ...steps] = pattern.split(/((?<=^|\.)\*\*\.|\*+)/);
  if (steps.length === 0) return (name) => name.length === start.length && matchesAt(start, name, 0);
  if (steps.join("") === "**") return (name) => matchesAt(start, name, 0);
  if (steps.join("") === "*") return (name) => matchesAt(start, name, 0) && !name.includes("/", start.length);
  return (name) => {
    if (!matchesAt(start, name, 0)) return false;
    let ends = [start.length];
    for (const step of steps) {
      ends = step.startsWith("*")
        ? endsOfWildcard(step, name, ends)
        : ends.filter((offset) => matchesAt(step, name, offset)).map((offset) => offset + step.length);
      if (ends.length === 0) return false;
    }
    return ends.at(-1) === name.length;
  };
}

function matchesAt(literal: string, name: string, offset: number): boolean {
  if (offset + literal.length > name.length) return false;
  // From the end, since the names in one JAR mostly share their start.
  for (let index = literal.length - 1; index >= 0; index--) {
    const wanted = literal.charCodeAt(index);
    const found = name.charCodeAt(offset + index);
    if (wanted === dot ? !isSeparator(found) : wanted !== found) return false;
  }
  return true;
}

function isSeparator(code: number): boolean {
  return code === slash || code === dollar;
}

/** Both `starts` and the result ascend. */
function endsOfWildcard(wildcard: string, name: string, starts: readonly number[]): number[] {
  const ends: number[] = [];
  let next = 0;
  let open = false;
  for (let offset = starts[0] ?? 0; offset <= name.length; offset++) {
    const isStart = starts[next] === offset;
    if (isStart) next++;
    const previous = name.charCodeAt(offset - 1);
    open = isStart || (open && (wildcard !== "*" || previous !== slash));
    if (wildcard === "**." ? isStart || isSeparator(previous) : open) ends.push(offset);
  }
  return ends;
}
