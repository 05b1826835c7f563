export type Binding = string | number | boolean | null | readonly string[];

/** SQL in Knex's raw notation: `?` stands for the next binding, and `\?` for a question mark. */
export interface Sql {
  readonly text: string;
  readonly bindings: readonly unknown[];
}

/** Fragments are spliced in. Anything else becomes a binding, so a value cannot turn into SQL by mistake. */
export function sql(strings: TemplateStringsArray, ...parts: readonly (Sql | Binding)[]): Sql {
  let text = strings[0] ?? '';
  const bindings: unknown[] = [];
  parts.forEach((part, index) => {
    if (isFragment(part)) {
      text += part.text;
      for (const binding of part.bindings) bindings.push(binding);
    } else {
      text += '?';
      bindings.push(part);
    }
    text += strings[index + 1];
  });
  return { text, bindings };
}

/** Text that is SQL already. It must never come from a request. */
export function verbatim(text: string | number): Sql {
  return { text: String(text), bindings: [] };
}

export const nothing: Sql = verbatim('');

export function join(parts: readonly Sql[], separator = ', '): Sql {
  return { text: parts.map((part) => part.text).join(separator), bindings: parts.flatMap((part) => part.bindings) };
}

export function allOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? sql`(${join(parts, ' AND ')})` : (parts[0] ?? sql`TRUE`);
}

export function anyOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? sql`(${join(parts, ' OR ')})` : (parts[0] ?? sql`FALSE`);
}

function isFragment(part: Sql | Binding): part is Sql {
  return typeof part === 'object' && part !== null && 'text' in part;
}
