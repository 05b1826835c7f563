import type { Request } from 'express';
import type { z } from 'zod';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';

export interface Call {
  readonly mount: Mount;
  readonly ctx: RequestContext;
  readonly request: Request;
  /** Parsed, but not yet validated. */
  readonly body: unknown;
}

/** One route of the JSON API. The router and the OpenAPI document are both made from these. */
export interface Route {
  readonly name: string;
  readonly method: 'get' | 'post' | 'patch' | 'delete';
  /** Below `/api`, in Express's notation. */
  readonly path: string;
  readonly summary: string;
  /** The query string. */
  readonly parameters?: z.ZodObject;
  readonly body?: z.ZodType;
  /** Without one the status is 204. */
  readonly reply?: z.ZodType;
  readonly status?: number;
  /** Refuses requests that another site has made the browser send. */
  readonly writes?: boolean;
  answer(call: Call): unknown;
}
