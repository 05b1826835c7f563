// MySQL gives a regular expression about 320,000 steps for each text (`regexp_time_limit`, which only an administrator
// can raise). `.*zebra` or `fox.*zebra` tries every start against every end, and uses them up on 1 kB. Since a search
// asks only whether there is a match, and not where, most patterns have an equivalent that reads the text once.

/** An atom of a pattern, such as `a`, `\d`, `[a-z]` or a whole group, with the quantifier after it. */
interface Piece {
  readonly atom: string;
  readonly quantifier: string;
}

export interface CheaperPattern {
  /** Matches the same texts, under the flag `s`. */
  readonly pattern: string;
  /** Plain words, of which every matching text holds one. Looking for them takes next to no steps. */
  readonly required?: string;
}

/** Back references, quoting and flags, under which pieces cannot be dropped or moved. */
const unsafe = /\\[1-9kQG]|\(\?[a-z#-]/;
const escaped = /\\(?:[pPxN]\{[^}]*\}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|0[0-7]{1,3}|c.|.)/;
const tokens = new RegExp(`${escaped.source}|\\[\\^?\\]?|(?:[*+?]|\\{\\d+(?:,\\d*)?\\})[?+]?|.`, 'gsu');

/** `.*fox.*zebra+` gives `\A(?>.*?fox).*?zebra`, which requires `zebra`. */
export function cheaperPattern(pattern: string): CheaperPattern {
  const alternatives = unsafe.test(pattern) ? undefined : parse(pattern)?.map(withLookbehind).map(segmentsOf);
  if (!alternatives) return { pattern };
  const cheaper = alternatives.map(inOnePass).join('|');
  const words = alternatives.map((segments) => longestWord(segments));
  const required = words.join('|');
  return { pattern: cheaper, ...(words.every(({ length }) => length > 1) && required !== cheaper && { required }) };
}

/** The pieces of each alternative. `undefined` if brackets are left open. */
function parse(pattern: string): Piece[][] | undefined {
  const alternatives: Piece[][] = [[]];
  let [atom, groups, sets] = ['', 0, 0];
  for (const token of pattern.match(tokens) ?? []) {
    const pieces = alternatives.at(-1) ?? [];
    const last = pieces.at(-1);
    if (atom === '' && token === '|') alternatives.push([]);
    else if (atom === '' && /^[*+?]|^\{\d/.test(token)) {
      if (!last || last.quantifier) return undefined;
      pieces.splice(-1, 1, { ...last, quantifier: token });
    } else {
      atom += token;
      if (token.startsWith('[')) sets++;
      else if (sets > 0) sets -= Number(token === ']');
      else groups += Number(token === '(') - Number(token === ')');
      if (groups > 0 || sets > 0) continue;
      pieces.push({ atom, quantifier: '' });
      atom = '';
    }
  }
  return atom === '' && groups === 0 ? alternatives : undefined;
}

/** `(^|[ ,])word` is tried at every place of a text. For `(?<![^ ,])word` the server skips to each `w`. */
function withLookbehind(pieces: readonly Piece[]): readonly Piece[] {
  const set = /^\(\^\|\[(?!\^)((?:\\.|[^\]\\[])+)\]\)$/su.exec(written(pieces.slice(0, 1)))?.[1];
  return set ? pieces.with(0, { atom: `(?<![^${set}])`, quantifier: '' }) : pieces;
}

/** What stands between the gaps (`.*` and `.+`), less what a gap or the text around the match would take anyway. */
function segmentsOf(pieces: readonly Piece[]): Piece[][] {
  const segments: Piece[][] = [[]];
  for (const piece of pieces) {
    const isGap = piece.atom === '.' && /^[*+]\??$/.test(piece.quantifier);
    if (isGap && piece.quantifier.startsWith('+')) segments.at(-1)?.push({ atom: '.', quantifier: '' });
    if (isGap) segments.push([]);
    else segments.at(-1)?.push(piece);
  }
  const isOnly = (anchor: string, segment: readonly Piece[] = []): boolean => written(segment) === anchor;
  if (segments.length > 1 && isOnly('^', segments[0])) segments.shift();
  if (segments.length > 1 && isOnly('$', segments.at(-1))) segments.pop();
  return segments
    .map((segment) => trimmed(trimmed(segment).toReversed()).toReversed())
    .filter(({ length }) => length > 0);
}

/** At the edge of a match, `x*` need not match at all, and `x+` only once. A possessive quantifier stays. */
function trimmed([first, ...rest]: readonly Piece[]): Piece[] {
  if (!first) return [];
  if (!/^([*+?]|\{.*\})\??$/.test(first.quantifier)) return [first, ...rest];
  const least = first.quantifier.startsWith('+') ? 1 : Number(/\d+/.exec(first.quantifier)?.[0] ?? 0);
  return least === 0 ? trimmed(rest) : [{ atom: first.atom, quantifier: least === 1 ? '' : `{${least}}` }, ...rest];
}

/** The first place where a segment matches leaves the most room for the rest, so no other place is tried. */
function inOnePass(segments: readonly Piece[][]): string {
  const [first = [], ...rest] = segments;
  if (rest.length === 0) return written(first);
  const steps = segments.map((segment, index) => {
    const step = `${segment[0]?.atom === '^' && index === 0 ? '' : '.*?'}${written(segment)}`;
    return index < rest.length && endsInOrder(segment) ? `(?>${step})` : step;
  });
  return `\\A${steps.join('')}`;
}

/** Whether a match that starts later also ends later. That holds for a fixed length, and for `(cat|mouse)`. */
function endsInOrder(segment: readonly Piece[]): boolean {
  const isFixed = ({ atom, quantifier }: Piece): boolean =>
    !/^\(|^\\[RX]/.test(atom) && /^(\{\d+\})?$/.test(quantifier);
  const varying = written(segment.filter((piece) => !isFixed(piece)));
  const words = /^\((?:\?:)?([\w |]+)\)$/.exec(varying.toLowerCase())?.[1]?.split('|');
  return (
    varying === '' || (words?.every((word) => words.filter((other) => other.includes(word)).length === 1) ?? false)
  );
}

/** The longest run of plain letters and digits. */
function longestWord(segments: readonly Piece[][]): string {
  const plain = ({ atom, quantifier }: Piece): string => (/^[a-z\d]$/i.test(atom) && !quantifier ? atom : ' ');
  const words = segments.flatMap((segment) => segment.map(plain).join('').split(' '));
  return words.reduce((longest, word) => (word.length >= longest.length ? word : longest), '');
}

function written(pieces: readonly Piece[]): string {
  return pieces.map(({ atom, quantifier }) => atom + quantifier).join('');
}
