import type { Statistics, SubsolverStatistics } from '@tautline/model';

const NO_WORK = {
  elapsedMs: 0,
  solutions: 0,
  decisions: 0,
  conflicts: 0,
  restarts: 0,
  learnedClauses: 0,
  wakeUps: 0,
  propagations: 0,
};

function add<Counts extends Record<keyof Counts, number>>(total: Counts, part: Counts): Counts {
  for (const key of Object.keys(total) as (keyof Counts)[]) (total[key] as number) += part[key];
  return total;
}

export function totalOf(parts: Iterable<Statistics>): Statistics {
  const total = { ...NO_WORK };
  const subsolvers = new Map<string, SubsolverStatistics>();
  for (const part of parts) {
    add(total, part);
    for (const [name, work] of Object.entries(part.subsolvers ?? {})) {
      subsolvers.set(name, add(subsolvers.get(name) ?? { ticks: 0, solutions: 0, bounds: 0 }, work));
    }
  }
  return { ...total, subsolvers: Object.fromEntries(subsolvers) };
}
