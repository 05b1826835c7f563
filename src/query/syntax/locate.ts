import type { Problem } from '../../schema/errors.js';
import { parsePlaced } from './parse.js';
import type { Place } from './terms.js';

/**
 * Gives each problem that validation found under `where` its position in the text that `parseCondition` read.
 * A path that leads further than the text does, such as to a missing value, gets the nearest part around it.
 */
export function locateProblems(text: string, problems: readonly Problem[]): Problem[] {
  const whole = parsePlaced(text).place;
  return problems.map((problem) => {
    const [root, ...path] = problem.path;
    if (root !== 'where' || problem.position) return problem;
    const { start, end } = follow(whole, path);
    // An unquoted word after an operator names a field, but is more often text that has lost its quotes.
    const unquoted = problem.code === 'unknown_field' && path.includes('value') && text[start] !== '`';
    const advice = unquoted ? ` To search for it as text, write "${text.slice(start, end)}" in quotes.` : '';
    return { ...problem, message: problem.message + advice, position: { start, end } };
  });
}

function follow(whole: Place, path: Problem['path']): Place {
  let place = whole;
  for (const step of path) {
    const part = place.parts && Object.hasOwn(place.parts, step) ? place.parts[step] : undefined;
    if (!part) break;
    place = part;
  }
  return place;
}
