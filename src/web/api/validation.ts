import type { Request } from 'express';
import type { z } from 'zod';
import { validated } from '../../query/schemas.js';
import { queryOf } from '../requests.js';

export function parametersOf<Shape extends z.ZodObject>(shape: Shape, request: Request): z.output<Shape> {
  return validated(shape, Object.fromEntries(queryOf(request)));
}
