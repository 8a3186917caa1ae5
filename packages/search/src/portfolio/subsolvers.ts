import { isResource } from '@tautline/flat';
import { DepthFirstSubsolver, outlookOn } from '../dfs/depth-first-subsolver';
import { neighbourhoodSubsolver } from '../lns/subsolver';
import { localSubsolver } from '../local/subsolver';
import { coreSubsolver } from '../objective/core-subsolver';
import { openingRelaxation, relaxationSubsolver } from '../relaxation/subsolver';
import { isCircuit } from '../routing/circuits';
import { carriedBy } from './carried';
import type { SubsolverKind, Tools } from './portfolio';

/** Where resources bring heuristics, learning is known to pay. */
const depthFirst: SubsolverKind = (portfolio) => {
  const { incumbent, clock, loadTicks, main } = portfolio;
  if (portfolio.hasOwnHeuristics) return undefined;
  return new DepthFirstSubsolver(
    () => portfolio.load(false),
    incumbent,
    clock,
    loadTicks,
    outlookOn(main.engine, portfolio.hasCosts),
  );
};

/** Those that find their own way, which a user's strict search rules out. The early ones need no engine. */
const EARLY: readonly SubsolverKind[] = [
  carriedBy(isCircuit),
  carriedBy(isResource),
  localSubsolver,
  carriedBy(isResource, 'bounds'),
];
const LATE: readonly SubsolverKind[] = [neighbourhoodSubsolver, relaxationSubsolver, coreSubsolver];

/** The kinds of subsolver that a solve may use beside clause learning. On a tie the earlier goes first. */
export function subsolverKinds(
  isStrict: boolean,
  mayGoDepthFirst: boolean,
): Pick<Tools, 'earlyKinds' | 'kinds' | 'opener'> {
  const kinds = [...(isStrict ? [] : LATE), ...(mayGoDepthFirst ? [depthFirst] : [])];
  return isStrict ? { earlyKinds: [], kinds } : { earlyKinds: EARLY, kinds, opener: openingRelaxation };
}

/** The subsolver that each worker leads with. The first shares its work by gain alone. */
const LEADERS: readonly (string | undefined)[] = [
  undefined,
  'clause learning',
  'neighbourhoods',
  'relaxation',
  'cores',
  'scheduling',
  'local search',
  'routing',
];

export function leaderOf(variant: number): string | undefined {
  return LEADERS[variant % LEADERS.length];
}
