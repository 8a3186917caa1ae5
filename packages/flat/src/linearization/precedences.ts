// How long before some variable, such as the makespan, each task must end: longest paths over the rows that read as
// differences.
import { append, type Clock, type Literal, NONE, type Steps, signed, TRUE, type Var } from '@tautline/core';
import type { FlatModel } from '../flat-model';
import { forEachShortSum, Implications } from '../implications';
import { Kind, type Row, ticksOf, type View } from '../rows';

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

export class Precedences {
  private readonly outgoing = new Map<Var, Edge[]>();
  private readonly incoming = new Map<Var, Edge[]>();
  private readonly implications: Implications;
  private edges = 0;

  private constructor(private readonly flat: FlatModel) {
    this.implications = new Implications(flat);
  }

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
    return this.implications.minIf(literal, x);
  }

  private read(row: Row): void {
    const { vars, guard } = row;
    this.implications.read(row);
    if (row.kind === Kind.Function && (row.operator.name === 'max' || row.operator.name === 'min')) {
      const sign = Number(row.operator.name === 'min');
      const last = vars.length - 1;
      for (let i = 0; i < last; i++) {
        const gap = signed(sign, row.offsets[i] - row.offsets[last]);
        this.addEdge({ from: vars[i] ^ sign, span: NONE, gap, to: vars[last] ^ sign, guard });
      }
    } else forEachShortSum(row, (sum, limit, literal) => this.readSum(sum, limit, literal));
  }

  /** guard -> the sum of `vars` <= limit. */
  private readSum(vars: readonly Var[], limit: number, guard: Literal): void {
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
