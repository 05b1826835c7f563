// The row that a model's display methods, `getObjectData` and `getAbsoluteUrl` are given.

import type { Row } from '../../registry/model-search.js';
import { resolveKey } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { ConfigurationError } from '../../schema/errors.js';
import type { Path } from '../../schema/relations.js';
import type { Table } from '../../schema/table.js';
import type { RequestContext } from '../../service/request-context.js';
import { tooLarge } from './budget.js';
import type { Fetched, Reader, Selection } from './selection.js';

type Property = [name: string, reader: Reader];

/**
 * Selects every column, and what `getSelectRelatedFields` asks for. A value that is too large for the budget is
 * a getter that throws, so a hook that never reads it works as usual, and none ever sees a cut value.
 */
export function hookRowReader(ctx: RequestContext, view: ModelView, selection: Selection): (record: Fetched) => Row {
  const { table, configuration } = view.model;
  const { resultBytes } = ctx.service.settings.limits;

  const columnsOf = (from: Table, path: Path): Property[] =>
    from.columns
      .filter(
        ({ name, type }) => type.kind !== 'binary' && type.kind !== 'tsvector' && view.permissions.canRead(from, name),
      )
      .map((attribute) => [attribute.name, selection.source({ path, attribute }, 'hook')]);

  /** The related models' permissions apply to it too. */
  const related = (key: string): Property[] => {
    if (!resolveKey(view.graph, table, key)) {
      throw new ConfigurationError(
        `Model "${table.key}", getSelectRelatedFields: there is no field or relation "${key}".`,
      );
    }
    const item = view.trusted.field(key);
    if (item?.kind !== 'link') return item ? [[key, selection.field(item, 'hook')]] : [];
    const permitted = item.target.columns.filter(({ name }) => view.trusted.field(name, item));
    return [[key, recordsReader(item.many, columnsOf({ ...item.target, columns: permitted }, item.path))]];
  };

  const properties = [
    ...columnsOf(table, []),
    ...(configuration.getSelectRelatedFields?.(ctx.hookContext) ?? []).flatMap(related),
  ];
  return (record) => {
    const row = Object.fromEntries(
      properties.map(([name, reader]) => [name, reader.isCut(record) ? null : reader.value(record)]),
    );
    for (const [name] of properties.filter(([, reader]) => reader.isCut(record))) {
      const refuse = (): never => {
        throw tooLarge('rows.tooLargeForHook', name, resultBytes);
      };
      Object.defineProperty(row, name, { get: refuse });
    }
    return row;
  };
}

/** The related record as an object or `null`, or behind a to-many relation a list of objects. */
function recordsReader(many: boolean, properties: readonly Property[]): Reader {
  return {
    isCut: (record) => properties.some(([, reader]) => reader.isCut(record)),
    value(record) {
      const entries = properties.map(([name, reader]) => [name, reader.value(record)] as const);
      if (!many) return entries.every(([, value]) => value === null) ? null : Object.fromEntries(entries);
      const lists = entries as [string, unknown[]][];
      return (lists[0]?.[1] ?? []).map((_, index) =>
        Object.fromEntries(lists.map(([name, list]) => [name, list[index]])),
      );
    },
  };
}
