import type { FieldMenu, OperatorMenu } from '../web/api/menu-schemas.js';
import type { PageState, RelationNames } from '../web/page/render/state.js';
import type { Choice, FieldInScope, PluginOptions, Scope } from './options.js';
import type { Server } from './server.js';

/** What is known of models and their fields. Every reply is filed under what was asked, so a late one harms nothing. */
export interface Menus {
  fields(scope: Scope): Promise<FieldMenu>;
  operators(field: FieldInScope): Promise<OperatorMenu>;
  /** Without asking the server. */
  known(field: FieldInScope): OperatorMenu | undefined;
  names(scope: Scope): RelationNames | undefined;
  suggestions(about: Readonly<Record<string, string>>, signal?: AbortSignal): Promise<readonly Choice[]>;
  /** Takes in what came with a page. */
  learn(state: PageState): void;
  forget(): void;
}

export function joinKeys(...keys: string[]): string {
  return keys.filter(Boolean).join('.');
}

export function menusFrom(server: Server, options: PluginOptions): Menus {
  const fieldMenus = new Map<string, Promise<FieldMenu>>();
  const operatorMenus = new Map<string, OperatorMenu>();
  const relations = new Map<string, RelationNames>();
  const keyOf = ({ model, relation, field = '' }: Scope & { field?: string }): string =>
    `${model} ${relation} ${field}`;

  const loadFields = async (scope: Scope): Promise<FieldMenu> => {
    const load = (): Promise<FieldMenu> => server.get('api/fields', { ...scope });
    const given = await (options.getFields ? options.getFields(scope, load) : load());
    const menu = { choices: [], relations: [], filters: [], columns: [], ...given };
    // The menu names only the relations that start here. Those further on go by their labels until a search names them.
    for (const { relation, group = '' } of menu.choices) {
      const key = keyOf({ ...scope, relation });
      if (!relations.has(key)) relations.set(key, { singular: group.toLowerCase(), plural: group.toLowerCase() });
    }
    for (const relation of menu.relations) relations.set(keyOf({ ...scope, relation: relation.key }), relation);
    return { ...menu, choices: options.updateFieldList?.(menu.choices, scope) ?? menu.choices };
  };
  return {
    fields(scope) {
      const menu = fieldMenus.get(keyOf(scope)) ?? loadFields(scope);
      fieldMenus.set(keyOf(scope), menu);
      menu.catch(() => fieldMenus.delete(keyOf(scope)));
      return menu;
    },
    async operators(field) {
      const load = (): Promise<OperatorMenu> => server.get('api/operators', { ...field });
      const menu = operatorMenus.get(keyOf(field)) ?? (await (options.getOperators?.(field, load) ?? load()));
      operatorMenus.set(keyOf(field), menu);
      return menu;
    },
    known: (field) => operatorMenus.get(keyOf(field)),
    names: (scope) => relations.get(keyOf(scope)),
    suggestions: async (about, signal) =>
      (await server.get<{ choices: Choice[] }>('api/suggest', about, signal)).choices,
    learn({ model, fields, relations: names }) {
      for (const { menu, ...field } of options.getOperators ? [] : fields)
        operatorMenus.set(keyOf({ model, ...field }), menu);
      for (const { relation, ...name } of names) relations.set(keyOf({ model, relation }), name);
    },
    forget() {
      fieldMenus.clear();
      operatorMenus.clear();
    },
  };
}
