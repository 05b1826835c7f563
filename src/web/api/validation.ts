import type { Request } from 'express';
import type { z } from 'zod';
import { problemsOf } from '../../query/shapes.js';
import { SearchError } from '../../schema/errors.js';

/** The input as the shape reads it, or a `SearchError`. */
export function validated<Shape extends z.ZodObject>(shape: Shape, input: unknown): z.output<Shape> {
  const { data, error } = shape.safeParse(input);
  if (error) throw new SearchError(problemsOf(error, shape, []));
  return data;
}

/** Reads the URL itself, because `request.query` depends on the host's "query parser" setting. */
export function parametersOf<Shape extends z.ZodObject>(shape: Shape, { url }: Request): z.output<Shape> {
  const start = url.indexOf('?');
  return validated(shape, Object.fromEntries(new URLSearchParams(start < 0 ? '' : url.slice(start))));
}
