// How long before some variable, such as the makespan, each task must end: longest paths over the rows that read as
// differences.
import { type Clock, FALSE, type Literal, NONE, type Steps, signed, TRUE, threshold, type Var } from '@tautline/core';
import type { FlatModel } from '../flat-model';
import { isReified, Kind, type LinearRow, type Row, ticksOf, type View } from '../rows';

/** Any path gives a true tail, so the search for the longest may stop after this many visits of each edge. */
const MOST_VISITS = 20;

/** guard -> from + span + gap <= to, where `span` is a variable or NONE. */
interface Edge {
  readonly from: Var;
  readonly span: Var;
  readonly gap: number;
  readonly to: Var;
  readonly guard: Literal;
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

export class Precedences {
  private readonly outgoing = new Map<Var, Edge[]>();
  private readonly incoming = new Map<Var, Edge[]>();
  /** What a literal implies at once: other literals, and lower bounds of signed variables. */
  private readonly impliedLiterals = new Map<Literal, Literal[]>();
  private readonly impliedBounds = new Map<Literal, View[]>();
  private edges = 0;

  private constructor(private readonly flat: FlatModel) {}

  static *of(flat: FlatModel, clock: Clock): Steps<Precedences> {
    const precedences = new Precedences(flat);
    for (const row of flat.rows) {
      precedences.read(row);
      if (clock.spend(4 * ticksOf(row))) yield;
    }
    return precedences;
  }

  /** For signed variables x, a number t with x + t <= target. */
  *tailsTo(target: Var, clock: Clock): Steps<Map<Var, number>> {
    const { flat } = this;
    const tails = new Map([[target, 0]]);
    const queue = new Set([target]);
    let visits = MOST_VISITS * this.edges;
    for (const to of queue) {
      queue.delete(to);
      for (const { from, span, gap, guard } of this.incoming.get(to) ?? []) {
        const tail = (tails.get(to) as number) + gap + (span === NONE ? 0 : flat.min(span));
        if (visits-- < 0) return tails;
        if (guard !== TRUE || tail <= (tails.get(from) ?? flat.min(target) - flat.max(from))) continue;
        if (tail > flat.max(target) - flat.min(from)) continue;
        tails.set(from, tail);
        queue.add(from);
      }
      if (clock.spend(20 + 8 * (this.incoming.get(to)?.length ?? 0))) yield;
    }
    return tails;
  }

  /** A number t with start + duration + t <= the target of `tails`, where `present` is true. */
  tailAfter(start: View, duration: View, present: Literal, tails: ReadonlyMap<Var, number>): number {
    const longest = this.flat.max(duration.x) + duration.offset;
    let tail = (tails.get(start.x) ?? -Infinity) - longest;
    for (const { span, gap, to, guard } of this.outgoing.get(start.x) ?? []) {
      if (guard !== TRUE && guard !== present) continue;
      const rest =
        span === duration.x ? 0 - duration.offset : (span === NONE ? 0 : this.minIf(present, span)) - longest;
      tail = Math.max(tail, (tails.get(to) ?? -Infinity) + gap + rest);
    }
    return tail - start.offset;
  }

  /** The least value of x where a literal is true. */
  minIf(literal: Literal, x: Var): number {
    let min = this.flat.min(x);
    for (const each of [literal, ...(this.impliedLiterals.get(literal) ?? [])]) {
      if (each === x) min = threshold(each);
      for (const bound of this.impliedBounds.get(each) ?? []) if (bound.x === x) min = Math.max(min, bound.offset);
    }
    return min;
  }

  private read(row: Row): void {
    const { vars, guard } = row;
    if (row.kind === Kind.Clause && guard === TRUE && vars.length === 2) {
      append(this.impliedLiterals, vars[0] ^ 1, vars[1]);
      append(this.impliedLiterals, vars[1] ^ 1, vars[0]);
    } else if (row.kind === Kind.Function && (row.operator.name === 'max' || row.operator.name === 'min')) {
      const sign = Number(row.operator.name === 'min');
      const last = vars.length - 1;
      for (let i = 0; i < last; i++) {
        const gap = signed(sign, row.offsets[i] - row.offsets[last]);
        this.addEdge({ from: vars[i] ^ sign, span: NONE, gap, to: vars[last] ^ sign, guard });
      }
    } else if (row.kind === Kind.Linear && vars.length <= 3 && row.weights.every((weight) => weight === 1)) {
      this.readSum(vars, row.high, guard);
      this.readSum(
        vars.map((x) => x ^ 1),
        0 - row.low,
        guard,
      );
      this.readDenial(row);
    }
  }

  private readDenial(row: LinearRow): void {
    if (isReified(row) && row.low === -Infinity)
      this.readSum(
        row.vars.map((x) => x ^ 1),
        -1 - row.high,
        row.counterGuard,
      );
  }

  /** guard -> the sum of `vars` <= limit. */
  private readSum(vars: readonly Var[], limit: number, guard: Literal): void {
    if (limit === Infinity || guard === FALSE) return;
    if (vars.length === 1) append(this.impliedBounds, guard, { x: vars[0] ^ 1, offset: 0 - limit });
    vars.forEach((from, i) => {
      vars.forEach((end, j) => {
        if (i !== j)
          this.addEdge({ from, span: vars.length === 3 ? vars[3 - i - j] : NONE, gap: 0 - limit, to: end ^ 1, guard });
      });
    });
  }

  private addEdge(edge: Edge): void {
    append(this.outgoing, edge.from, edge);
    append(this.incoming, edge.to, edge);
    this.edges++;
  }
}
