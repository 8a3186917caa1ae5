import { isResource } from '@tautline/flat';
import { DepthFirstSubsolver, outlookOn } from '../dfs/depth-first-subsolver';
import { neighbourhoodSubsolver } from '../lns/subsolver';
import { localSubsolver } from '../local/subsolver';
import { coreSubsolver } from '../objective/core-subsolver';
import { openingRelaxation, relaxationSubsolver } from '../relaxation/subsolver';
import { isCircuit } from '../routing/circuits';
import { carriedBy } from './carried';
import type { SubsolverKind, Tools } from './portfolio';

const clauseLearning: SubsolverKind = ({ main }) => main;

/** Where resources bring heuristics, learning is known to pay. */
const depthFirst: SubsolverKind = (portfolio) => {
  const { incumbent, clock, loadTicks, main } = portfolio;
  if (main.staysNearBest) return undefined;
  return new DepthFirstSubsolver(
    () => portfolio.load(false),
    incumbent,
    clock,
    loadTicks,
    outlookOn(main.engine, portfolio.hasCosts),
  );
};

/** Those that find their own way, which a user's strict search rules out. */
const FREE: readonly SubsolverKind[] = [
  carriedBy(isCircuit),
  carriedBy(isResource),
  neighbourhoodSubsolver,
  relaxationSubsolver,
  coreSubsolver,
  localSubsolver,
];

/** The kinds of subsolver that a solve may use. On a tie the earlier goes first. */
export function subsolverKinds(isStrict: boolean, mayGoDepthFirst: boolean): Pick<Tools, 'kinds' | 'opener'> {
  const kinds = [...(isStrict ? [] : FREE), clauseLearning, ...(mayGoDepthFirst ? [depthFirst] : [])];
  return { kinds, opener: isStrict ? undefined : openingRelaxation };
}

/** The subsolver that each worker leads with. The first shares its work by gain alone. */
const LEADERS: readonly (string | undefined)[] = [
  undefined,
  'clause learning',
  'neighbourhoods',
  'relaxation',
  'cores',
  'scheduling',
];

export function leaderOf(variant: number): string | undefined {
  return LEADERS[variant % LEADERS.length];
}
