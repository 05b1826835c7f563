import type { Session } from '../engines/engine.js';
import type { Lowered } from '../sql/statements.js';
import type { Statistics } from '../sql/statistics.js';

export interface StatisticsStore {
  load(session: Session, lowered: Lowered): Promise<Statistics>;
}

export function statisticsStore(): StatisticsStore {
  const facts = {
    rows: 0,
    ordered: [],
    folded: new Set<string>(),
    substrings: new Set<string>(),
    words: new Set<string>(),
  };
  return { load: async () => ({ factsOf: () => facts, sampleOf: () => undefined }) };
}
