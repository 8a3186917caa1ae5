// Branch and bound on the relaxation. The best open node gives the bound; between jumps to it the search plunges depth
// first, and it learns clauses from some of its dead ends.
// Source: Achterberg, "Constraint integer programming", 2007, chapters 5, 6 and 11.
import { Cause, type Engine, type Steps } from '@tautline/core';
import { Decision, decideBy, Relation } from '../branching/brancher';
import { settle } from '../settle';
import type { Heuristics } from './heuristics';
import { NodeQueue, TreeNode } from './node-queue';
import { fractionalColumns, type PseudoCosts } from './pseudo-costs';
import type { RelaxedEngine } from './relaxed-engine';
import type { Separator } from './separator';

/** The most that each may take, beside the work on the nodes. */
const LEARNING_SHARE = 0.1;
const TRYING_SHARE = 0.3;
const JUMPING_SHARE = 0.1;
/** Trying candidates out may take so many budgets of a node before any node has earned it. */
const FIRST_TRIALS = 3;
/** A plunge goes up unless that promises to cost this many times what going down does. */
const UP_BIAS = 1.5;
/** A tree is young until the engine's work has grown by this factor. */
const YOUNG = 2;

export class TreeSearch {
  private readonly engine: Engine;
  private readonly open = new NodeQueue();
  /** The nodes from the root to where the engine is, and the level that each has brought it to. */
  private readonly path: TreeNode[] = [];
  private readonly levels: number[] = [];
  private readonly spent = { nodes: 0, learning: 0, jumping: 0 };
  private nodes = 0;

  constructor(
    private readonly host: RelaxedEngine,
    private readonly separator: Separator,
    private readonly costs: PseudoCosts,
    private readonly heuristics: Heuristics,
  ) {
    this.engine = host.engine;
  }

  /** Returns false when nothing better is left, and true if it is young and the root has shrunk enough to begin again. */
  *run(): Steps<boolean> {
    const { host, engine, open, spent } = this;
    const { incumbent, learner } = host;
    const began = engine.ticks;
    let node: TreeNode | undefined = new TreeNode(undefined, 0, 1, incumbent.bound, host.value, 0);
    for (let hasJumped = true; node !== undefined && !engine.infeasible; ) {
      if (host.isBehind || learner.database.isFull) {
        if (!(yield* host.solveRoot())) return false;
        if ((yield* host.shrink()) && engine.ticks < YOUNG * began) return true;
      }
      const { nodes } = spent;
      const isOpen = yield* this.solve(node);
      if (hasJumped) spent.jumping += spent.nodes - nodes;
      if (isOpen) yield* this.branch(node, hasJumped);
      node = !isOpen && spent.jumping < JUMPING_SHARE * spent.nodes ? undefined : open.pop();
      hasJumped = node === undefined;
      if (hasJumped) {
        const { best } = open;
        incumbent.raiseBound(best?.floor ?? Infinity);
        host.value = Math.max(host.value, best?.value ?? Infinity);
        node = open.jump();
      }
      engine.ticks += 30;
      if (engine.isPastDeadline() || incumbent.isClosed) yield;
    }
    return false;
  }

  /** Takes the engine to a node and solves its relaxation. Returns false if that refutes it. */
  private *solve(node: TreeNode): Steps<boolean> {
    const { host, engine, spent } = this;
    const { relaxation } = host;
    const began = engine.ticks - spent.learning;
    let isOpen = node.floor < host.incumbent.cost && (yield* this.enter(node));
    if (isOpen) {
      this.nodes++;
      isOpen = yield* host.relax(host.nodeBudget);
      this.costs.note(node.x, node.step, relaxation.value - node.value);
      while (isOpen && relaxation.isSolved && (yield* this.separator.subtours(relaxation.program)) > 0) {
        relaxation.isSolved = false;
        isOpen = yield* host.relax(host.nodeBudget);
      }
      if (!isOpen) yield* this.fail(node);
    }
    spent.nodes += engine.ticks - spent.learning - began;
    return isOpen;
  }

  /** Gives a solved node two children, unless it is a solution. */
  private *branch(node: TreeNode, hasJumped: boolean): Steps {
    const { host, engine, costs, spent } = this;
    const { objective, counters } = host.problem;
    const { program, value } = host.relaxation;
    const floor = Math.max(node.floor, engine.min(objective));
    const columns = fractionalColumns(program, engine);
    const decision = new Decision();
    let step = 0;
    if (columns.length > 0) {
      const each = 2000 + (2 * spent.nodes + host.rootTicks / 10) / this.nodes;
      const j = yield* costs.choose(
        columns,
        each,
        TRYING_SHARE * spent.nodes + FIRST_TRIALS * host.nodeBudget - costs.spent,
      );
      const [x, at] = [program.vars[j], program.point[j]];
      const up = Math.ceil(at) - at;
      const isUp = costs.expected(x, up) <= UP_BIAS * costs.expected(x ^ 1, 1 - up);
      step = isUp ? up : 1 - up;
      if (isUp) decision.atLeast(x, Math.ceil(at));
      else decision.atMost(x, Math.floor(at));
    } else if (!decideBy(host.finishers, engine, decision)) return yield* host.offer();
    else if (decision.relation !== Relation.AtLeast) decision.atMost(decision.x, engine.min(decision.x));
    counters.decisions++;
    this.open.push(new TreeNode(node, decision.x ^ 1, 1 - decision.value, floor, value, step && 1 - step));
    this.open.push(new TreeNode(node, decision.x, decision.value, floor, value, step));
    if (columns.length === 0 && (node.step > 0 || node.depth === 0)) yield* this.heuristics.dive();
    else if (hasJumped) yield* this.heuristics.runIfDue();
  }

  /** Goes to a node by the decisions that differ from where the engine is. Returns false if one of them fails. */
  private *enter(node: TreeNode): Steps<boolean> {
    const { host, engine, path, levels } = this;
    const missing: TreeNode[] = [];
    while (levels.length > 0 && levels[levels.length - 1] > host.intactLevel) levels.pop();
    path.length = levels.length;
    let shared: TreeNode | undefined = node;
    for (; shared !== undefined && !shared.isDead && path[shared.depth] !== shared; shared = shared.parent)
      missing.push(shared);
    engine.ticks += 2 * missing.length;
    if (shared?.isDead) return false;
    path.length = levels.length = shared === undefined ? 0 : shared.depth + 1;
    host.backtrack(levels.at(-1) ?? engine.baseLevel);
    host.intactLevel = Infinity;
    for (const next of missing.reverse()) {
      next.isDead = engine.max(next.x) < next.bound;
      if (next.isDead) return false;
      if (engine.min(next.x) < next.bound) {
        engine.newLevel();
        engine.raise(next.x, next.bound, Cause.Decision, 0);
      }
      path.push(next);
      levels.push(engine.level);
      if (yield* settle(engine)) continue;
      yield* this.fail(next);
      return false;
    }
    return true;
  }

  /** With the engine failed at a node. */
  private *fail(node: TreeNode): Steps {
    const { host, engine, spent } = this;
    const { counters } = host.problem;
    const { ticks } = engine;
    node.isDead = true;
    if (spent.learning < LEARNING_SHARE * spent.nodes) {
      yield* host.learner.runFor(1);
      spent.learning += engine.ticks - ticks;
      return;
    }
    if (!engine.infeasible) host.backtrack(engine.level - 1);
    if (++counters.conflicts >= counters.pauseAt) yield;
  }
}
