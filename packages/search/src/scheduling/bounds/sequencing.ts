// Machines on which the order costs time. On each, the head of its first task and the distances between successors must
// fit before the deadline of its last. Added up over a group of alternative machines, that is a set of tours from
// depots, and giving each task and depot just some successor is an assignment problem.
import { append, type Clock, type Steps } from '@tautline/core';
import { EXACT } from '@tautline/flat';
import { leastAssignment } from './assignment';
import type { Blocks } from './blocks';
import { groupsOf } from './groups';
import type { Refuter } from './refuter';
import type { Resource } from './resource';
import type { Windows } from './windows';
import type { Mode, Task, Use, Workload } from './workload';

const MOST_NODES = 600;

/** A task's use of a machine in one mode. */
interface Visit {
  readonly node: number;
  readonly use: Use;
}

function machineUse({ uses }: Mode): Use | undefined {
  return uses.find(({ resource }) => resource.list.capacity === 1);
}

/** The tests for all groups of machines with set-ups or with blocks. */
export function sequencingsOf(
  { tasks, resources }: Workload,
  blocks: Blocks,
  windows: Windows,
  clock: Clock,
): Refuter[] {
  const usesOf = (task: Task): Use[] => (task.every(machineUse) ? task.map((mode) => machineUse(mode) as Use) : []);
  clock.spend(40 * tasks.length);
  return groupsOf(tasks.map(usesOf), resources.length, (uses) => uses.map(({ resource }) => resource.index))
    .filter((group) => group.length < MOST_NODES)
    .filter((group) => group.flat().some((use) => use.resource.list.setups !== undefined || blocks.sizeOf(use) > 1))
    .map((group) => new Sequencing(group, blocks, windows, clock));
}

/** Each task's work is split between the arcs into it and out of it, so all costs are doubled. */
class Sequencing implements Refuter {
  private readonly visits = new Map<Resource, Visit[]>();
  /** The tasks come first, and then a depot for each machine. */
  private readonly nodes: number;
  private readonly most: number;
  private costs: Float64Array | undefined;

  constructor(
    private readonly tasks: readonly (readonly Use[])[],
    private readonly blocks: Blocks,
    private readonly windows: Windows,
    private readonly clock: Clock,
  ) {
    for (const [node, uses] of tasks.entries())
      for (const use of uses) append(this.visits, use.resource, { node, use });
    this.nodes = tasks.length + this.visits.size;
    this.most = Math.floor(EXACT / (4 * this.nodes));
  }

  *refutes(): Steps<boolean> {
    const { tasks, nodes, most, windows } = this;
    if (nodes > 2 * MOST_NODES) return false;
    this.costs ??= yield* this.distances();
    const { costs } = this;
    const origin = windows.earliest(tasks[0][0].starts);
    for (const [place, visits] of [...this.visits.values()].entries()) {
      const depot = tasks.length + place;
      for (let node = 0; node < nodes; node++) costs[depot * nodes + node] = costs[node * nodes + depot] = most;
      costs[depot * nodes + depot] = 0;
      for (const { node, use } of visits) {
        const work = use.work - use.lead;
        const first = 2 * (windows.earliest(use.starts) + use.lead - origin) + work;
        const last = 2 * (origin - windows.latest(use.ends)) + work;
        if (Math.min(first, last) < 0 - most || work > most) return false;
        costs[depot * nodes + node] = Math.min(costs[depot * nodes + node], first);
        costs[node * nodes + depot] = Math.min(costs[node * nodes + depot], last);
      }
      if (this.clock.spend(nodes + 10 * visits.length)) yield;
    }
    return (yield* leastAssignment(costs, nodes, this.clock)) > 0;
  }

  private *distances(): Steps<Float64Array> {
    const { nodes, blocks, clock } = this;
    const costs = new Float64Array(nodes * nodes).fill(this.most);
    for (const [machine, visits] of this.visits) {
      const gapOf = yield* gapsOn(machine, visits, clock);
      for (const { node: from, use: first } of visits) {
        const work = first.work - first.lead;
        const size = blocks.sizeOf(first);
        for (const { node: to, use: second } of visits) {
          if (from === to) continue;
          const least = work + gapOf(first.claim, second.claim);
          const distance = size > 1 ? blocks.distance(first, second, least) : least;
          const cost = 2 * distance - work + second.work - second.lead;
          costs[from * nodes + to] = Math.min(costs[from * nodes + to], cost);
        }
        if (clock.spend(visits.length * (size > 1 ? 10 * size : 2))) yield;
      }
    }
    return costs;
  }
}

/** The least gap between two of the visits with none of the others between them. Other claims may still lie there. */
function* gapsOn({ list }: Resource, visits: readonly Visit[], clock: Clock): Steps<(a: number, b: number) => number> {
  if (list.setups === undefined) return () => 0;
  const { of, times } = list.setups;
  const unseen = new Map<number, number>();
  for (const { use } of visits) unseen.set(use.claim, (unseen.get(use.claim) ?? use.modes) - 1);
  const others = [...new Set(of.filter((_, claim) => unseen.get(claim) !== 0))];
  const out = times.map(() => Infinity);
  const into = times.map(() => Infinity);
  for (const other of others) {
    for (let family = 0; family < times.length; family++) {
      out[family] = Math.min(out[family], times[family][other]);
      into[family] = Math.min(into[family], times[other][family]);
    }
    if (clock.spend(2 * times.length)) yield;
  }
  return (a, b) => Math.min(times[of[a]][of[b]], out[of[a]] + into[of[b]]);
}
