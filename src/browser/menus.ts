import type { FieldMenu, OperatorMenu } from '../web/api/menu-schemas.js';
import type { DescribedFormula, FormulaRequest } from '../web/page/picker/describe-formula.js';
import type { FieldSearch, FoundFields } from '../web/page/picker/find-fields.js';
import type { PageState, RelationNames } from '../web/page/render/state.js';
import type { Choice, FieldInScope, PluginOptions, Scope } from './options.js';
import type { Server } from './server.js';

/** What one field's terms are shown as: a record's name for its key, a relative date in the reader's language. */
export interface TermNames {
  get(term: string): string | undefined;
  set(choice: Choice): void;
}

/** Drawing thousands of entries would be slow, and nobody reads that far. Typing finds the others. */
const mostListed = 150;

/** What is known of models and their fields. Every reply is filed under what was asked, so a late one harms nothing. */
export interface Menus {
  fields(scope: Scope): Promise<FieldMenu>;
  /** Searches the fields along every path. */
  find(model: string, search: FieldSearch, signal?: AbortSignal): Promise<FoundFields>;
  /** Checks and labels a formula. A request that fails comes back as a problem. */
  describe(model: string, request: FormulaRequest): Promise<DescribedFormula>;
  operators(field: FieldInScope): Promise<OperatorMenu>;
  termNames(field: FieldInScope): TermNames;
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
  const termLabels = new Map<string, string>();
  const keyOf = ({ model, relation, field = '' }: Scope & { field?: string }): string =>
    `${model} ${relation} ${field}`;

  const loadFields = async (scope: Scope): Promise<FieldMenu> => {
    const load = (): Promise<FieldMenu> =>
      server.get('api/fields', { ...scope, limit: options.getFields ? '' : String(mostListed) });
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
  const termNames = (field: FieldInScope): TermNames => ({
    get: (term) => termLabels.get(`${keyOf(field)} ${term}`),
    set({ value, label }) {
      if (label !== value) termLabels.set(`${keyOf(field)} ${value}`, label);
    },
  });
  return {
    termNames,
    async find(model, search, signal) {
      const { found, more } = await server.ask<FoundFields>('fields', model, search, signal);
      const scope = { model, relation: search.relation ?? '' };
      for (const { kind, choice, rows } of found) {
        if (rows && kind !== 'field')
          relations.set(keyOf({ model, relation: joinKeys(scope.relation, choice.value) }), rows);
      }
      const fields = found.filter(({ kind }) => kind === 'field').map(({ choice }) => choice);
      const kept = new Map(
        (options.updateFieldList?.(fields, scope) ?? fields).map((choice) => [choice.value, choice]),
      );
      const shown = found.flatMap((item) => {
        const choice = item.kind === 'field' ? kept.get(item.choice.value) : item.choice;
        return choice ? { ...item, choice, label: choice.label === item.choice.label ? item.label : choice.label } : [];
      });
      return { found: shown, more };
    },
    describe: (model, request) =>
      server
        .ask<DescribedFormula>('formula', model, request)
        .catch((error) => ({ problems: [{ message: server.failureText(error) }] })),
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
    learn({ model, fields, relations: names, termLabels: labels }) {
      for (const { term, label, ...field } of labels) termNames({ model, ...field }).set({ value: term, label });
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
