import type { PageState } from '../../src/web/page/render/state.js';

/** What a page's HTML tells the plugin. */
export function stateIn(html: string): PageState {
  const json = /data-state='(.*?)'/s.exec(html)?.[1] ?? '';
  return JSON.parse(json.replaceAll(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code))));
}
