import { DepthFirstSubsolver } from '../dfs/depth-first-subsolver';
import { neighbourhoodSubsolver } from '../lns/neighbourhoods';
import { localSubsolver } from '../local/subsolver';
import { coreSubsolver } from '../objective/core-subsolver';
import { routingSubsolver } from '../routing/kind';
import { schedulingSubsolver } from '../scheduling/subsolver';
import type { SubsolverKind } from './portfolio';

const clauseLearning: SubsolverKind = ({ main }) => main;

/** Where resources bring heuristics, learning is known to pay. */
const depthFirst: SubsolverKind = (portfolio) => {
  const { incumbent, clock, loadTicks, main } = portfolio;
  if (main.staysNearBest) return undefined;
  return new DepthFirstSubsolver(() => portfolio.load(false), incumbent, clock, loadTicks);
};

/** Those that find their own way, which a user's strict search rules out. */
const FREE: readonly SubsolverKind[] = [
  routingSubsolver,
  schedulingSubsolver,
  neighbourhoodSubsolver,
  coreSubsolver,
  localSubsolver,
];

/** The kinds of subsolver that a solve may use. On a tie the earlier goes first. */
export function subsolverKinds(isStrict: boolean, mayGoDepthFirst: boolean): SubsolverKind[] {
  return [...(isStrict ? [] : FREE), clauseLearning, ...(mayGoDepthFirst ? [depthFirst] : [])];
}

/** The subsolver that each worker leads with. The first shares its work by gain alone. */
const LEADERS: readonly (string | undefined)[] = [
  undefined,
  'clause learning',
  'neighbourhoods',
  'cores',
  'scheduling',
];

export function leaderOf(variant: number): string | undefined {
  return LEADERS[variant % LEADERS.length];
}
