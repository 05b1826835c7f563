import type { FieldChoice, FieldMenu, OperatorMenu } from '../web/api/menu-schemas.js';

export type { FieldChoice };
export type OperatorChoice = OperatorMenu['choices'][number];

export interface Choice {
  readonly value: string;
  readonly label: string;
}

/** `relation` is empty, except inside a condition on a related list. */
export interface Scope {
  readonly model: string;
  readonly relation: string;
}

export interface FieldInScope extends Scope {
  readonly field: string;
}

/** What `$(form).appsearch(options)` takes. */
export interface PluginOptions {
  /** The menu that chooses the model, if it is not the form's own. */
  modelSelect?: string | HTMLElement | JQuery;
  /** Whether a finished change searches at once. By default it does. */
  live?: boolean;
  /** These two replace the requests for the menus. `load` makes the usual one. The picker then offers only that menu. */
  getFields?(scope: Scope, load: () => Promise<FieldMenu>): Partial<FieldMenu> | Promise<Partial<FieldMenu>>;
  getOperators?(field: FieldInScope, load: () => Promise<OperatorMenu>): OperatorMenu | Promise<OperatorMenu>;
  /** These two give the entries that a menu shows. */
  updateFieldList?(choices: FieldChoice[], scope: Scope): FieldChoice[];
  updateOperatorList?(choices: OperatorChoice[], field: FieldInScope): OperatorChoice[];
  /** Fills the line of help under a row. */
  setFieldDescription?(element: HTMLElement, field: FieldInScope & { readonly description?: string }): void;
}
