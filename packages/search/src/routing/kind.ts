import type { SubsolverKind } from '../portfolio/portfolio';
import { isCircuit } from './circuits';

/** The operator of a circuit carries the route moves, so that a bundle with no circuit drops them. */
export interface Routed {
  readonly moves: SubsolverKind;
}

export const routingSubsolver: SubsolverKind = (portfolio) =>
  (portfolio.flat.rows.find(isCircuit)?.operator as Partial<Routed> | undefined)?.moves?.(portfolio);
