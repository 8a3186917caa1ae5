import type { GlobalRow, Row } from '@tautline/flat';
import type { SubsolverKind } from './portfolio';

/** An operator that carries its own heuristics, so that a bundle without the constraint drops them. */
export interface Carrier {
  readonly heuristics: SubsolverKind;
  readonly bounds?: SubsolverKind;
}

/** The heuristics, or the bounds, that come with the first row of some kind. */
export function carriedBy(isRow: (row: Row) => row is GlobalRow, kind: keyof Carrier = 'heuristics'): SubsolverKind {
  return (portfolio) =>
    (portfolio.flat.rows.find(isRow)?.operator as Partial<Carrier> | undefined)?.[kind]?.(portfolio);
}
