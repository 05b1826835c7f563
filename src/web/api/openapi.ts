import { createRequire } from 'node:module';
import { z } from 'zod';
import type { ErrorCode } from '../../schema/errors.js';
import { statuses } from '../failures.js';
import type { Route } from './route.js';

const problem = z.object({
  code: z.enum(Object.keys(statuses) as ErrorCode[]),
  path: z.array(z.union([z.string(), z.int()])).describe('Where in the request. Empty for the request as a whole.'),
  message: z.string().describe('Safe to show to the person who asked.'),
});
const errorsSchema = z.object({ errors: z.array(problem).min(1) }).meta({ id: 'Errors' });

const pathParameter = /:(\w+)/g;

/** The route that describes these routes, and itself. */
export function openApiRoute(routes: readonly Route[]): Route {
  let document: object | undefined;
  const own: Route = {
    name: 'describeApi',
    method: 'get',
    path: '/openapi.json',
    summary: 'This document',
    reply: z.looseObject({ openapi: z.string() }),
    answer() {
      document ??= documentOf([...routes, own]);
      return document;
    },
  };
  return own;
}

function documentOf(routes: readonly Route[]): object {
  const { schemas, schemaOf } = schemaBook();
  const json = (shape: z.ZodType): object => ({ content: { 'application/json': { schema: schemaOf(shape) } } });
  const paths: Record<string, object> = {};
  for (const { name, method, path, summary, parameters, body, reply, status = reply ? 200 : 204 } of routes) {
    const inPath = [...path.matchAll(pathParameter)].map(([, part]) => ({
      name: part,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    }));
    const { properties = {}, required = [] } = parameters ? schemaOf(parameters) : {};
    const inQuery = Object.entries(properties).map(([part, schema]) => ({
      name: part,
      in: 'query',
      required: required.includes(part),
      schema,
    }));
    const operation = {
      operationId: name,
      summary,
      parameters: [...inPath, ...inQuery],
      requestBody: body && { required: true, ...json(body) },
      responses: {
        [status]: { description: 'Done', ...(reply && json(reply)) },
        default: { description: 'Refused or failed', ...json(errorsSchema) },
      },
    };
    const template = `/api${path.replaceAll(pathParameter, '{$1}')}`;
    paths[template] = { ...paths[template], [method]: operation };
  }
  const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };
  // A relative server is resolved against this document's address, so it holds wherever the router is mounted.
  return {
    openapi: '3.1.0',
    info: { title: 'appsearch', version },
    servers: [{ url: '..' }],
    paths,
    components: { schemas },
  };
}

type Schema = z.core.JSONSchema.JSONSchema;

/** Zod puts the shapes that have an id under each schema's own `$defs`. OpenAPI has one place for all of them. */
function schemaBook(): { schemas: Record<string, Schema>; schemaOf(shape: z.ZodType): Schema } {
  const schemas: Record<string, Schema> = {};
  const moved = (key: string, value: unknown): unknown =>
    key === '$ref' ? String(value).replace('#/$defs/', '#/components/schemas/') : value;
  return {
    schemas,
    schemaOf(shape) {
      // Inside a wrapper, a shape with an id becomes a reference too.
      const { $defs, items }: Schema = JSON.parse(
        JSON.stringify(z.toJSONSchema(z.array(shape), { io: 'input' }), moved),
      );
      Object.assign(schemas, $defs);
      return items as Schema;
    },
  };
}
