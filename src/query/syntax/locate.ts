import type { Problem } from '../../schema/errors.js';
import { t } from './messages.js';
import { parsePlaced } from './parse.js';
import type { Place } from './terms.js';

/** Gives each problem that validation found under `where` its position in the text that `parseCondition` read. */
export function locateProblems(text: string, problems: readonly Problem[], root = 'where'): Problem[] {
  const whole = parsePlaced(text).place;
  return problems.map((problem) => {
    const [first, ...path] = problem.path;
    return first !== root || (problem.position && path.length === 0) ? problem : located(problem, path, text, whole);
  });
}

/**
 * The problem with its position in `text`, where `path` leads to it from `whole`. A path that leads further than the
 * text does, such as to a missing value, gets the nearest part around it.
 */
export function located(problem: Problem, path: Problem['path'], text: string, whole: Place): Problem {
  const { start, end } = follow(whole, path);
  const { position } = problem;
  // A problem in a formula has its position in that formula. In backticks, escapes may have shifted it.
  if (position && !/^`[^`]*`$/.test(text.slice(start, end).replaceAll(/\\./gs, ''))) {
    return { ...problem, position: { start: start + position.start, end: start + position.end } };
  }
  // An unquoted word after an operator names a field, but is more often text that has lost its quotes.
  const unquoted = problem.code === 'unknown_field' && path.includes('value') && text[start] !== '`';
  const advice = unquoted ? ` ${t('syntax.adviseText', { text: text.slice(start, end) })}` : '';
  return { ...problem, message: problem.message + advice, position: { start, end } };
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
