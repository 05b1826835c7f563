import type { Request } from 'express';
import { z } from 'zod';
import { validated } from '../../query/schemas.js';
import { queryOf } from '../requests.js';

/** Validates the query string. A parameter that is a list is repeated: `id=A&id=1`. */
export function parametersOf<Shape extends z.ZodObject>(shape: Shape, request: Request): z.output<Shape> {
  const query = queryOf(request);
  const lists = Object.keys(shape.shape).filter((name) => shape.shape[name] instanceof z.ZodArray);
  return validated(shape, Object.fromEntries([...query, ...lists.map((name) => [name, query.getAll(name)])]));
}
