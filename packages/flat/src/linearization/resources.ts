// The load of machines and renewables: the work of some tasks must fit between their earliest start and their latest
// end, which may be a time before the makespan. Demands are also counted in whole multiples of one of them, which sees
// capacity that cannot be used.
// Source: Carlier and Néron, "On linear lower bounds for the resource constrained project scheduling problem", 2003.
import { type Clock, type Literal, ONE, type Steps, TRUE, type Var } from '@tautline/core';
import { type GlobalRow, Kind, type Row, type View } from '../rows';
import { type Linearization, viewsOf } from './linearization';
import { Precedences } from './precedences';

/** The tasks are cut at this many heads and as many tails, and their demands counted in as many units. */
const THRESHOLDS = 3;
/** An objective with more terms has no makespan. */
const MOST_TARGETS = 3;

interface Claim {
  readonly start: View;
  readonly duration: View;
  readonly demand: number;
  readonly present: Literal;
}

/**
 * The set-ups in the data of a `disjunctive` row. Each present task lasts at least 1, and the one that directly follows
 * task i, task j, starts at least `times[of[i]][of[j]]` after its end. A task between two may shorten their gap.
 */
export interface Families {
  readonly of: readonly number[];
  readonly times: readonly (readonly number[])[];
}

export function isResource(row: Row): row is GlobalRow {
  return row.kind === Kind.Global && row.guard === TRUE && isResourceName(row.operator.name);
}

/** Whether an operator shares time out among tasks. */
export function isResourceName(name: string): boolean {
  return name === 'disjunctive' || name === 'cumulative';
}

/** A few of the distinct values, evenly spread from the least. */
function spread(values: readonly number[]): number[] {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return sorted.filter((_, i) => i % Math.ceil(sorted.length / THRESHOLDS) === 0);
}

function claimsOf({ flat }: Linearization, row: GlobalRow): { claims: Claim[]; capacity: number } {
  const views = viewsOf(row);
  const width = row.operator.name === 'cumulative' ? 4 : 3;
  const least = ({ x, offset }: View): number => flat.min(x) + offset;
  const literalOf = (view: View): Literal => (flat.isFixed(view.x) ? 1 - least(view) : view.x);
  const claims: Claim[] = [];
  for (let at = 0; at + width <= views.length; at += width) {
    const [start, duration, amount] = views.slice(at, at + 3);
    let present = literalOf(views[at + width - 1]);
    let demand = width === 4 ? least(amount) : 1;
    // A demand of 0 or 1 is how a model with no optional tasks writes one.
    if (demand === 0 && present === TRUE && flat.width(amount.x) === 1 && flat.isBoolean(amount.x))
      [present, demand] = [amount.x, 1];
    if (demand > 0) claims.push({ start, duration, demand, present });
  }
  const last = views[views.length - 1];
  return { claims, capacity: width === 4 ? flat.max(last.x) + last.offset : 1 };
}

export function* addLoads(lp: Linearization, objective: readonly Var[], clock: Clock): Steps {
  const { flat } = lp;
  const resources = flat.rows.filter(isResource);
  if (resources.length === 0) return;
  const precedences = yield* Precedences.of(flat, clock);
  for (const target of objective.length > MOST_TARGETS ? [ONE] : [ONE, ...objective]) {
    const paths = yield* precedences.tailsTo(target, clock);
    for (const row of target === ONE || paths.size > 1 ? resources : []) {
      const { claims, capacity } = claimsOf(lp, row);
      const heads = claims.map(({ start }) => flat.min(start.x) + start.offset);
      const tails = claims.map(({ start, duration, present }) => {
        const latest = flat.max(start.x) + start.offset + flat.max(duration.x) + duration.offset;
        return Math.max(flat.min(target) - latest, precedences.tailAfter(start, duration, present, paths));
      });
      const units = new Set([1, ...spread(claims.map(({ demand }) => demand)).filter((unit) => capacity % unit > 0)]);
      for (const [unit, head, tail] of [...units].flatMap((unit) =>
        spread(heads).flatMap((head) => spread(tails).map((tail) => [unit, head, tail])),
      )) {
        claims.forEach(({ duration, demand, present }, i) => {
          if (heads[i] < head || tails[i] < tail) return;
          const amount = Math.floor(demand / unit);
          if (present === TRUE) lp.addView(duration, amount);
          else lp.addLiteral(present, amount * Math.max(0, precedences.minIf(present, duration.x) + duration.offset));
        });
        // The row must also hold if none of its tasks is present.
        const lost = Math.min(head + tail, flat.min(target));
        lp.add(target, 0 - Math.floor(Math.max(0, capacity) / unit), 0 - lost).close(-Infinity, 0);
        if (clock.spend(30 * claims.length)) yield;
      }
    }
  }
}
