// A value for every variable, with each rule's sum and violation kept up to date by one-way propagation (Michel and
// Van Hentenryck, Localizer, 2000). A move is tried by making it, and a trail takes it back.
import { type Clock, FALSE, NONE, type Steps, TRUE, withRoom } from '@tautline/core';
import { Guidance } from './guidance';
import type { Network, Rule } from './network';

/** The fields of a rule in `memory`. The sum leaves out the output and the measure, and the activity only the output. */
enum Field {
  Sum = 0,
  Low = 1,
  High = 2,
  Weight = 3,
  /** NONE for a plain sum, which is judged at once. The others wait for the rules of lower levels. */
  Level = 4,
  Violation = 5,
  Activity = 6,
  /** Its part of the guidance. The objective's is the sum of all. */
  Guidance = 7,
  Count = 8,
}

/** A point that `undo` can return to. */
export class Mark {
  trail = 0;
  broken = 0;
  penalty = 0.5;
}

function distance(value: number, low: number, high: number): number {
  return value < low ? low - value : value > high ? value - high : 0;
}

export class State {
  /** The values by variable, and after them the rules' fields. */
  readonly memory: Float64Array;
  /** The last is the objective. */
  readonly rules: readonly Rule[];
  /** By variable: the bounds that it keeps to, which `narrow` may have moved inside those of the network. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** By variable: the rule that computes it, or NONE. */
  readonly definer: Int32Array;
  /** By rule: the weight of its output among its terms. */
  readonly outputWeight: Float64Array;
  /** The rules that read variable v are `edgeRule` from `firstEdge[v]` up to `firstEdge[v + 1]`. */
  readonly firstEdge: Int32Array;
  edgeRule = new Int32Array(0);
  readonly guide: Guidance;
  /** The rules that were violated at the last commit. */
  readonly violated: number[] = [];
  /** Each rule r whose violation has grown since then, and ~r for each fall. */
  broken = new Int32Array(64);
  brokenCount = 0;
  /** The sum of weight times violation. */
  penalty = 0.5;
  /** The work done since the caller last took it, in quarters of a tick. */
  work = 0;

  private readonly size: number;
  private edgeWeight = new Float64Array(0);
  private trailSlot = new Int32Array(64);
  private trailValue = new Float64Array(64);
  private trailSize = 0;
  private readonly placeInViolated: Int32Array;
  /** The waiting rules, as a list for each level. A rule that does not wait is its own next. */
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private waiting = 0;
  private lowestLevel = 0;
  /** By variable with holes: the ends of its ranges. */
  private readonly ranges: (number[] | undefined)[];

  private constructor(readonly network: Network) {
    const { flat, min } = network;
    this.rules = [...network.rules, network.objective];
    const { length } = this.rules;
    this.size = min.length;
    this.min = Float64Array.from(min);
    this.max = Float64Array.from(network.max);
    this.memory = new Float64Array(this.size + Field.Count * length);
    this.definer = new Int32Array(this.size).fill(NONE);
    this.outputWeight = new Float64Array(length);
    this.firstEdge = new Int32Array(this.size + 1);
    this.placeInViolated = new Int32Array(length).fill(NONE);
    this.firstWaiting = new Int32Array(length + 1).fill(NONE);
    this.nextWaiting = new Int32Array(length).map((_, r) => r);
    this.guide = new Guidance(network);
    this.ranges = min.map((_, v) =>
      2 * v < flat.varEnd && flat.hasHoles(2 * v)
        ? flat
            .domain(2 * v)
            .ranges()
            .flat()
        : undefined,
    );
  }

  /** It starts with each searched variable at its least value. */
  static *of(network: Network, clock: Clock): Steps<State> {
    const state = new State(network);
    yield* state.connect(clock);
    return state;
  }

  get cost(): number {
    return this.memory[this.memory.length - Field.Count];
  }

  get guidance(): number {
    return this.memory[this.memory.length - 1];
  }

  takeTicks(): number {
    const ticks = this.work >> 2;
    this.work = 0;
    return ticks;
  }

  isSearched(v: number): boolean {
    const { subject, min, max } = this.network;
    return this.definer[v] === NONE && subject[v] === NONE && min[v] < max[v];
  }

  isTrue(literal: number): boolean {
    return this.memory[literal >> 1] !== (literal & 1);
  }

  /** The value of a rule's terms and measure. */
  totalOf(r: number): number {
    const { memory } = this;
    const at = this.slotOf(r);
    if (memory[at + Field.Level] === NONE) return memory[at];
    return memory[at + Field.Activity] + this.outputWeight[r] * memory[Math.max(0, this.rules[r].output)];
  }

  violationOf(r: number): number {
    const { memory } = this;
    const at = this.slotOf(r);
    if (memory[at + Field.Level] !== NONE) return memory[at + Field.Violation];
    return distance(memory[at], memory[at + Field.Low], memory[at + Field.High]);
  }

  guidanceOf(r: number): number {
    return this.memory[this.slotOf(r) + Field.Guidance];
  }

  weightOf(r: number): number {
    return this.memory[this.slotOf(r) + Field.Weight];
  }

  /** Only between moves. */
  setWeight(r: number, weight: number): void {
    this.penalty += (weight - this.weightOf(r)) * this.violationOf(r);
    this.memory[this.slotOf(r) + Field.Weight] = weight;
  }

  /** The value of v that is nearest to a number. */
  nearest(v: number, wanted: number): number {
    const value = Math.max(this.min[v], Math.min(this.max[v], wanted));
    const ends = this.ranges[v];
    if (ends === undefined) return value;
    let low = 0;
    for (let high = ends.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (ends[middle] < value) low = middle + 1;
      else high = middle;
    }
    return low & 1 ? value : value - ends[low - 1] < ends[low] - value ? ends[low - 1] : ends[low];
  }

  /** Gives a variable other bounds, within the network's. What a computed one then lacks is a violation. */
  narrow(v: number, min: number, max: number): void {
    const r = this.definer[v];
    this.min[v] = min;
    this.max[v] = max;
    if (r === NONE) this.set(v, this.nearest(v, this.memory[v]));
    else this.wake(r, this.memory[this.slotOf(r) + Field.Level]);
    this.work += 10;
  }

  /** Changes a variable. `propagate` must follow before anything is read. */
  set(v: number, value: number): void {
    const { memory, network } = this;
    const old = memory[v];
    if (old === value) return;
    this.write(v, value);
    const literals = network.literals[v];
    if (literals === undefined) return;
    const left = literals[old - network.min[v]];
    const taken = literals[value - network.min[v]];
    if (left !== NONE) this.write(left >> 1, left & 1);
    if (taken !== NONE) this.write(taken >> 1, 1 - (taken & 1));
  }

  propagate(): void {
    const { firstWaiting, nextWaiting } = this;
    for (let level = this.lowestLevel; this.waiting > 0; ) {
      const r = firstWaiting[level];
      if (r === NONE) level++;
      else {
        firstWaiting[level] = nextWaiting[r];
        nextWaiting[r] = r;
        this.waiting--;
        this.judge(r);
      }
    }
    this.lowestLevel = firstWaiting.length;
  }

  mark(mark: Mark): void {
    mark.trail = this.trailSize;
    mark.broken = this.brokenCount;
    mark.penalty = this.penalty;
  }

  undo(mark: Mark): void {
    const { memory, trailSlot, trailValue } = this;
    for (let at = this.trailSize - 1; at >= mark.trail; at--) memory[trailSlot[at]] = trailValue[at];
    this.trailSize = mark.trail;
    this.brokenCount = mark.broken;
    this.penalty = mark.penalty;
  }

  commit(): void {
    const { violated, placeInViolated, broken } = this;
    for (let i = 0; i < this.brokenCount; i++) {
      const r = broken[i] < 0 ? ~broken[i] : broken[i];
      const place = placeInViolated[r];
      if (this.violationOf(r) > 0 === (place !== NONE)) continue;
      if (place === NONE) placeInViolated[r] = violated.push(r) - 1;
      else {
        const last = violated.pop() as number;
        if (last !== r) violated[place] = last;
        placeInViolated[last] = place;
        placeInViolated[r] = NONE;
      }
    }
    this.work += 8 + 4 * this.brokenCount;
    if (violated.length === 0) this.penalty = 0;
    this.trailSize = this.brokenCount = 0;
  }

  private slotOf(r: number): number {
    return this.size + Field.Count * r;
  }

  private reserve(entries: number): void {
    if (this.trailSize + entries <= this.trailSlot.length && this.brokenCount + entries <= this.broken.length) return;
    this.trailSlot = withRoom(this.trailSlot, this.trailSize + entries);
    this.trailValue = withRoom(this.trailValue, this.trailSize + entries);
    this.broken = withRoom(this.broken, this.brokenCount + entries);
  }

  private store(slot: number, value: number): void {
    this.trailSlot[this.trailSize] = slot;
    this.trailValue[this.trailSize++] = this.memory[slot];
    this.memory[slot] = value;
  }

  private write(v: number, value: number): void {
    const first = this.firstEdge[v];
    const end = this.firstEdge[v + 1];
    this.reserve(end - first + 1);
    const { memory, edgeRule, edgeWeight, trailSlot, trailValue, size } = this;
    const change = value - memory[v];
    this.store(v, value);
    let { trailSize, penalty } = this;
    for (let edge = first; edge < end; edge++) {
      const r = edgeRule[edge];
      const at = size + Field.Count * r;
      const before = memory[at];
      const after = before + change * edgeWeight[edge];
      trailSlot[trailSize] = at;
      trailValue[trailSize++] = before;
      memory[at] = after;
      const level = memory[at + Field.Level];
      if (level !== NONE) this.wake(r, level | 0);
      else {
        const low = memory[at + Field.Low];
        const high = memory[at + Field.High];
        const growth = distance(after, low, high) - distance(before, low, high);
        penalty += growth * memory[at + Field.Weight];
        if (growth !== 0) this.broken[this.brokenCount++] = growth > 0 ? r : ~r;
      }
    }
    this.trailSize = trailSize;
    this.penalty = penalty;
    this.work += 6 + 3 * (end - first);
  }

  private wake(r: number, level: number): void {
    if (this.nextWaiting[r] !== r) return;
    this.nextWaiting[r] = this.firstWaiting[level];
    this.firstWaiting[level] = r;
    this.waiting++;
    if (level < this.lowestLevel) this.lowestLevel = level;
  }

  /** Computes a rule's output and its violation. */
  private judge(r: number): void {
    const { memory } = this;
    const { guard, counterGuard, measure, output, price } = this.rules[r];
    const at = this.slotOf(r);
    const low = memory[at + Field.Low];
    const high = memory[at + Field.High];
    const weight = this.outputWeight[r];
    const activity = measure === undefined ? memory[at] : memory[at] + measure.of(memory);
    const isDefined = !Number.isNaN(activity);
    let total = activity;
    if (weight !== 0 && isDefined) {
      const steps = this.isTrue(guard) ? Math.ceil((low - activity) / Math.abs(weight)) : -Infinity;
      this.set(output, this.nearest(output, weight > 0 ? steps + 0 : 0 - steps));
      total += weight * memory[output];
    }
    const fault = isDefined ? distance(total, low, high) : 1;
    if (weight === 0 && output !== NONE) {
      const isGuard = guard >> 1 === output;
      const value = Number((fault === 0) === isGuard) ^ ((isGuard ? guard : counterGuard) & 1);
      this.set(output, Math.max(this.min[output], Math.min(this.max[output], value)));
    }
    // A statement that holds where it must not is as far from failing as its one side is.
    const breach = fault > 0 ? fault : high === Infinity ? total - low + 1 : 1;
    const violation = this.isTrue(fault > 0 ? guard : counterGuard) ? breach : 0;
    const growth = violation - memory[at + Field.Violation];
    this.reserve(4);
    if (price !== 0) {
      const guidance = this.guide.of(r, activity, weight, memory[output]);
      const last = memory.length - 1;
      this.store(last, memory[last] + guidance - memory[at + Field.Guidance]);
      this.store(at + Field.Guidance, guidance);
    }
    this.store(at + Field.Activity, activity);
    this.work += measure === undefined ? 10 : 10 + 4 * measure.ticks;
    if (growth === 0) return;
    this.store(at + Field.Violation, violation);
    this.penalty += growth * memory[at + Field.Weight];
    this.broken[this.brokenCount++] = growth > 0 ? r : ~r;
  }

  private *connect(clock: Clock): Steps {
    const { network, rules, memory, definer, firstEdge } = this;
    const { min, subject, subjectValue } = network;
    const edges: number[] = [];
    const levels = new Int32Array(this.size);
    const levelOf = ({ scope, output }: Rule): number =>
      scope.reduce((level, v) => (v === output ? level : Math.max(level, levels[v])), 0);
    rules.forEach(({ output }, r) => {
      if (output !== NONE) definer[output] = r;
    });
    memory.set(min);
    for (const v of network.order) {
      const u = subject[v];
      levels[v] = u === NONE ? levelOf(rules[definer[v]]) + 1 : levels[u];
      if (u !== NONE) memory[v] = Number(memory[u] === subjectValue[v]) ^ (network.literalAt(u, subjectValue[v]) & 1);
      if (clock.spend(20)) yield;
    }
    this.penalty = 0;
    for (const [r, rule] of rules.entries()) {
      const { vars, weights, output, scope } = rule;
      const at = this.slotOf(r);
      vars.forEach((v, i) => {
        if (v === output) this.outputWeight[r] += weights[i];
        else {
          edges.push(v, r, weights[i]);
          memory[at] += weights[i] * memory[v];
        }
      });
      if (scope !== vars) for (const v of scope.slice(new Set(vars).size)) if (v !== output) edges.push(v, r, 0);
      const isPlain = output === NONE && rule.guard === TRUE && rule.counterGuard === FALSE && !rule.measure;
      memory.set([rule.low, rule.high, 0, isPlain ? NONE : levelOf(rule)], at + Field.Low);
      this.reserve(1);
      if (isPlain) this.broken[this.brokenCount++] = r;
      else this.wake(r, memory[at + Field.Level]);
      if (clock.spend(30 + 6 * scope.length)) yield;
    }
    this.edgeRule = new Int32Array(edges.length / 3);
    this.edgeWeight = new Float64Array(edges.length / 3);
    for (let at = 0; at < edges.length; at += 3) firstEdge[edges[at]]++;
    for (let v = 0; v < this.size; v++) firstEdge[v + 1] += firstEdge[v];
    for (let at = 0; at < edges.length; at += 3) {
      const edge = --firstEdge[edges[at]];
      this.edgeRule[edge] = edges[at + 1];
      this.edgeWeight[edge] = edges[at + 2];
    }
    if (clock.spend(edges.length)) yield;
    this.propagate();
    this.commit();
  }
}
