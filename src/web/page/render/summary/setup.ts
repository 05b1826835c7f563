// The controls above a summary. Each is a link, so that a summary can be built without scripts too.

import { resolveField } from '../../../../query/check-query.js';
import { formulaOf } from '../../../../query/search.js';
import { summaryOf } from '../../../../query/summary.js';
import { parseFormula } from '../../../../query/syntax/parse.js';
import { printFormula, printKey } from '../../../../query/syntax/print.js';
import { mayBeFormula } from '../../../../query/syntax/spelling.js';
import type { Field } from '../../../../registry/field.js';
import type { ModelView } from '../../../../registry/view.js';
import { isDated, isNumeric } from '../../../../schema/column-type.js';
import { datePartNames } from '../../../../schema/formula.js';
import type { PageRun } from '../../run.js';
import type { CheckedSummary } from '../../summary.js';
import { keyLabel, likelyFields } from '../likely-fields.js';
import { linksFrom } from '../links.js';

/** The data of the setup template. */
export function setupOf(pageRun: PageRun, summary: CheckedSummary): object {
  const { query, search } = summary;
  const { groupBy, measures } = query;
  const { having } = search.grouping;
  const link = linksFrom(pageRun);
  // A sort or a condition may name the key that goes.
  const regrouping = (group: readonly string[]): string =>
    link({ group, measure: measures, sort: null, having: null, limit: null });
  const measuring = (measure: readonly string[]): string => link({ measure, sort: null });
  const suggested = suggestionsFor(pageRun, search.view);
  return {
    measures: search.grouping.measures.map(({ label, type }, index) => {
      const others = measures.toSpliced(index, 1);
      const isLast = others.length === 0 && measures[index] === 'count()';
      return {
        label,
        key: measures[index],
        isNumber: isNumeric(type),
        remove: !isLast && measuring(others.length > 0 ? others : ['count()']),
      };
    }),
    groups: search.grouping.keys.map((key, index) => ({
      label: keyLabel(search.view, key),
      remove: regrouping(groupBy.toSpliced(index, 1)),
      units: unitsOf(pageRun, key, groupBy[index] ?? '').map((unit) => ({
        ...unit,
        link: regrouping(groupBy.with(index, unit.key)),
      })),
    })),
    // The newest measure comes first, and so decides the order and the chart.
    moreMeasures: suggested.measures
      .filter(({ key }) => !measures.includes(key))
      .map(({ key, label }) => ({ label, link: measuring([key, ...measures]) })),
    moreGroups: suggested.groups
      .filter(({ key }) => !groupBy.includes(key))
      .map(({ key, label }) => ({ label, link: regrouping([...groupBy, key]) })),
    having: having && {
      label: summaryOf({ where: having, keywords: [] }, pageRun.mount.messages),
      remove: link({ having: null }),
    },
  };
}

interface Suggestion {
  /** As the address is to spell it. */
  readonly key: string;
  readonly label: string;
}

function suggestionsFor({ mount, ctx }: PageRun, view: ModelView): { measures: Suggestion[]; groups: Suggestion[] } {
  const { categories, dates, quantities } = likelyFields(view);
  const { hide } = mount.ids;
  const measureOf = (name: string, field?: Field): Suggestion => {
    const formula = `${name}(${field ? printKey(field.key) : ''})`;
    return { key: hide(formula), label: resolveField(view, formula, ctx.service.settings, { measure: true }).label };
  };
  return {
    measures: [
      measureOf('count'),
      ...quantities.slice(0, 3).flatMap((field) => [measureOf('sum', field), measureOf('avg', field)]),
    ],
    groups: [
      ...categories.slice(0, 6).map((field) => ({ key: hide(field.key), label: keyLabel(view, field) })),
      ...dates.slice(0, 3).map((field) => ({ key: hide(`month(${printKey(field.key)})`), label: field.label })),
    ],
  };
}

/** For a key such as `month(date)`, the same date by year, by week and so on. */
function unitsOf({ mount }: PageRun, key: Field, spelling: string): (Suggestion & { current: boolean })[] {
  const formula = formulaOf(key);
  // A formula that the model has named has no part to change.
  if (formula?.kind !== 'part' || formula.part === 'number' || !mayBeFormula(spelling)) return [];
  const syntax = parseFormula(spelling).value;
  if (syntax.kind !== 'part') return [];
  const hasHours = isDated(formula.of.type) && formula.of.type.kind !== 'date';
  return datePartNames
    .filter((part) => hasHours || part !== 'hour_of_day')
    .map((part) => ({
      key: printFormula({ ...syntax, part }),
      label: mount.messages[`summarize.${part}`],
      current: part === syntax.part,
    }));
}
