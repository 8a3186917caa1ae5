// Tabu search on a longest path of a shop. A move takes a task to either end of its block (a run of the path on
// one machine), an end into the block, or a task to another machine; its makespan is estimated from heads and tails.
// Sources: Balas and Vazacopoulos, "Guided local search with shifting bottleneck for job shop scheduling", 1998; Zhang,
// Li, Guan and Rao, "A tabu search algorithm with a new neighborhood structure for the job shop scheduling problem",
// 2007; Mastrolilli and Gambardella, "Effective neighbourhood functions for the flexible job shop problem", 2000.
import { type Clock, larger, NONE, type Random } from '@tautline/core';
import type { ShopPlan } from './shop';
import type { ShopGraph } from './shop-graph';

const MEMORY_BITS = 16;
/** The most tasks that one is moved across. */
const LONGEST_MOVE = 100;
/** For how many steps a move may not be undone: from this many to twice as many, and longer for a change of mode. */
const TENURE = 8;

/** The best of the moves offered to it; among equals, any one with the same chance. */
class Choice {
  task = NONE;
  mode = 0;
  after = NONE;
  /** Whether it moves towards the end of its machine. */
  isForwards = false;
  estimate = Infinity;
  private ties = 0;

  constructor(private readonly random: Random) {}

  clear(): void {
    this.task = NONE;
    this.estimate = Infinity;
  }

  offer(estimate: number, task: number, mode: number, after: number, isForwards: boolean): void {
    if (estimate > this.estimate) return;
    this.ties = estimate < this.estimate ? 1 : this.ties + 1;
    if (this.ties > 1 && this.random.below(this.ties) > 0) return;
    this.estimate = estimate;
    this.task = task;
    this.mode = mode;
    this.after = after;
    this.isForwards = isForwards;
  }
}

export class TabuSearch {
  /** How much it counts against a slower mode that it adds to the work that all machines share. */
  weightOfWork = 0;
  /** By a hash of two numbers: the step until which the one may not be put before the other, or a task in a mode. */
  private readonly forbiddenUntil = new Float64Array(1 << MEMORY_BITS);
  private step = 0;
  private record = Infinity;
  private readonly path: Int32Array;
  private readonly sequence = new Int32Array(LONGEST_MOVE + 1);
  private readonly newHeads = new Float64Array(LONGEST_MOVE + 1);
  private readonly allowed: Choice;
  private readonly forbidden: Choice;

  constructor(
    private readonly clock: Clock,
    private readonly random: Random,
    private readonly graph: ShopGraph,
  ) {
    this.path = new Int32Array(graph.shop.size);
    this.allowed = new Choice(random);
    this.forbidden = new Choice(random);
  }

  /** Makes one move, and saves the result if it beats `best`. Returns whether it did. */
  move(best: ShopPlan): boolean {
    const { graph, allowed, forbidden, path } = this;
    this.record = best.makespan;
    this.step++;
    allowed.clear();
    forbidden.clear();
    const length = this.traceLongestPath();
    for (let first = 0, last = 0; last < length; last++) {
      if (last + 1 < length && graph.next[path[last]] === path[last + 1]) continue;
      if (first < last) this.offerBlock(first, last);
      first = last + 1;
    }
    if (graph.shop.isFlexible) for (let k = 0; k < length; k++) this.offerModes(path[k]);
    const choice = allowed.task === NONE ? forbidden : allowed;
    this.clock.ticks += 2 * graph.shop.size + 10;
    if (choice.task !== NONE) this.apply(choice);
    if (graph.makespan >= best.makespan) return false;
    graph.save(best);
    return true;
  }

  /** Picks one longest path at random, and returns how many tasks it has. */
  private traceLongestPath(): number {
    const { graph, path, random } = this;
    const { tails, durations, next, makespan } = graph;
    const { releases, successors, sources } = graph.shop;
    let current = NONE;
    for (let k = 0, found = 0; k < sources.length; k++) {
      const i = sources[k];
      if (releases[i] + tails[i] !== makespan) continue;
      if (++found === 1 || random.below(found) === 0) current = i;
    }
    let length = 0;
    while (current !== NONE) {
      const i = current;
      const rest = tails[i] - durations[i];
      path[length++] = i;
      current = next[i] !== NONE && tails[next[i]] + graph.setup(i, next[i]) === rest ? next[i] : NONE;
      for (let arc = successors.first[i], found = current === NONE ? 0 : 1; arc < successors.first[i + 1]; arc++) {
        if (tails[successors.other[arc]] + successors.lag[arc] !== rest) continue;
        if (++found === 1 || random.below(found) === 0) current = successors.other[arc];
      }
    }
    return length;
  }

  private offerBlock(first: number, last: number): void {
    for (let k = first; k < last; k++) this.offerShift(k, last);
    for (let k = first + 1; k <= last && last - first > 1; k++) this.offerShift(k, first);
    for (let k = first + 2; k < last; k++) this.offerShift(first, k);
    for (let k = first + 1; k < last - 1; k++) this.offerShift(last, k);
    // With set-ups, the order inside a block matters too.
    for (let k = first + 1; k < last && this.graph.hasSetups; k++) this.offerShift(k, this.random.between(first, last));
  }

  /** Offers to move the task at one place of the path across the others of its block, up to another place. */
  private offerShift(from: number, to: number): void {
    const { graph, path, sequence } = this;
    const count = Math.abs(to - from);
    if (count === 0 || count > LONGEST_MOVE) return;
    const moved = path[from];
    const target = path[to];
    const isForwards = from < to;
    const isSafe = isForwards
      ? graph.tails[target] >= graph.jobTails[moved]
      : graph.heads[target] + graph.durations[target] >= graph.jobHeads[moved];
    if (!isSafe) return;
    let isForbidden = false;
    sequence[isForwards ? count : 0] = moved;
    for (let k = 0; k < count; k++) {
      const crossed = path[isForwards ? from + 1 + k : to + k];
      sequence[isForwards ? k : k + 1] = crossed;
      isForbidden ||= isForwards ? this.forbids(crossed, moved) : this.forbids(moved, crossed);
    }
    const before = graph.previous[isForwards ? moved : target];
    const estimate = this.estimate(before, count + 1, graph.next[isForwards ? target : moved]);
    this.offer(estimate, isForbidden, moved, graph.modes[moved], isForwards ? target : before, isForwards);
  }

  /** The longest path through the first `count` of `sequence`, if they ran in that order between two tasks. */
  private estimate(before: number, count: number, behind: number): number {
    const { graph, sequence, newHeads } = this;
    const { durations, jobHeads, jobTails } = graph;
    let end = before === NONE ? jobHeads[sequence[0]] : graph.heads[before] + durations[before];
    for (let k = 0, last = before; k < count; last = sequence[k++]) {
      const i = sequence[k];
      newHeads[k] = larger(jobHeads[i], last === NONE ? end : end + graph.setup(last, i));
      end = newHeads[k] + durations[i];
    }
    let tail = behind === NONE ? 0 : graph.tails[behind];
    let longest = newHeads[0];
    for (let k = count - 1, last = behind; k >= 0; last = sequence[k--]) {
      const i = sequence[k];
      tail = durations[i] + larger(jobTails[i], last === NONE ? tail : tail + graph.setup(i, last));
      longest = larger(longest, newHeads[k] + tail);
    }
    this.clock.ticks += 3 + count;
    return longest;
  }

  /** Offers each place on each other machine where a task cannot close a cycle and is not plainly worse. */
  private offerModes(i: number): void {
    const { graph } = this;
    const { heads, tails, durations, next } = graph;
    const modes = graph.shop.modes[i];
    const head = graph.jobHeads[i];
    const tail = graph.jobTails[i];
    for (let mode = 0; mode < modes.length; mode++) {
      const { machine, family, duration } = modes[mode];
      const cost = duration + this.weightOfWork * (duration - durations[i]);
      this.clock.ticks++;
      if (mode === graph.modes[i] || head + cost + tail > this.allowed.estimate) continue;
      const isForbidden = this.forbids(i, ~mode);
      if (isForbidden && this.allowed.task !== NONE) continue;
      const setup = machine === NONE ? null : graph.shop.setups[machine];
      let before = NONE;
      for (let behind = machine === NONE ? NONE : graph.firsts[machine]; ; behind = next[behind]) {
        if (behind === i) continue;
        const isTooEarly = behind !== NONE && heads[behind] + durations[behind] <= head && tails[behind] > tail;
        if (!isTooEarly) {
          const from =
            before === NONE ? head : heads[before] + durations[before] + (setup?.[graph.familyOf(before)][family] ?? 0);
          const rest = behind === NONE ? tail : tails[behind] + (setup?.[family][graph.familyOf(behind)] ?? 0);
          this.offer(larger(head, from) + cost + larger(tail, rest), isForbidden, i, mode, before, false);
        }
        this.clock.ticks++;
        if (behind === NONE || tails[behind] <= tail) break;
        before = behind;
      }
    }
  }

  private offer(
    estimate: number,
    isForbidden: boolean,
    i: number,
    mode: number,
    after: number,
    isForwards: boolean,
  ): void {
    // The estimate for another machine leaves out the old one, and is too hopeful to lift a ban.
    const mayAspire = mode === this.graph.modes[i];
    if (isForbidden && !(mayAspire && estimate < this.record)) this.forbidden.offer(0, i, mode, after, isForwards);
    else this.allowed.offer(estimate, i, mode, after, isForwards);
  }

  private apply({ task, mode, after, isForwards }: Choice): void {
    const { graph, forbiddenUntil } = this;
    const { next, previous } = graph;
    const until = this.step + TENURE + this.random.below(TENURE);
    if (mode !== graph.modes[task]) forbiddenUntil[slotOf(task, ~graph.modes[task])] = until + TENURE;
    else if (isForwards) {
      for (let j = next[task]; j !== next[after]; j = next[j]) forbiddenUntil[slotOf(task, j)] = until;
    } else for (let j = previous[task]; j !== after; j = previous[j]) forbiddenUntil[slotOf(j, task)] = until;
    if (graph.move(task, mode, after)) return;
    // Negative lags or durations of 0 hid a cycle, so the move must not be picked again at once.
    if (mode !== graph.modes[task]) forbiddenUntil[slotOf(task, ~mode)] = until;
    else forbiddenUntil[isForwards ? slotOf(after, task) : slotOf(task, previous[task])] = until;
  }

  private forbids(first: number, second: number): boolean {
    return this.forbiddenUntil[slotOf(first, second)] > this.step;
  }
}

function slotOf(first: number, second: number): number {
  return Math.imul(Math.imul(first, 0x85ebca6b) + second, 0x9e3779b1) >>> (32 - MEMORY_BITS);
}
