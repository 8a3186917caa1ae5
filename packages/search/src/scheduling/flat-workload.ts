// Reads the resources of a flat model, and the rows that tie their times together, in the terms of an engine.
import { type Literal, NONE, ONE, type Steps, signed, TRUE, type Var } from '@tautline/core';
import { type Families, type GlobalRow, Kind, type Row, ticksOf, type View } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import type { FlatProblem } from '../problem';
import type { Claim, Link, Resource, Workload } from './workload';

function viewsOf(problem: FlatProblem, vars: readonly Var[], offsets: readonly number[]): View[] {
  return vars.map((each, i) => {
    const { x, offset } = problem.viewOf(each) as View;
    return { x, offset: offset + offsets[i] };
  });
}

function resourceOf(problem: FlatProblem, row: GlobalRow): Resource {
  const { engine } = problem;
  const views = viewsOf(problem, row.vars, row.offsets);
  const least = ({ x, offset }: View): number => engine.min(x) + offset;
  const most = ({ x, offset }: View): number => engine.max(x) + offset;
  const literalOf = (view: View): Literal => (least(view) === most(view) ? 1 - least(view) : view.x);
  const one: View = { x: ONE, offset: 0 };
  const width = row.operator.name === 'cumulative' ? 4 : 3;
  const claims: Claim[] = [];
  for (let at = 0; at + width <= views.length; at += width) {
    const [start, duration] = [views[at], views[at + 1]];
    const demand = width === 4 ? views[at + 2] : one;
    const present = literalOf(views[at + width - 1]);
    // A demand of 0 or 1 is how a model with no optional tasks writes one.
    const isSwitch = present === TRUE && least(demand) === 0 && most(demand) === 1 && engine.isBoolean(demand.x);
    if (width === 4 && (most(duration) <= 0 || most(demand) <= 0)) continue;
    claims.push({ start, duration, demand: isSwitch ? one : demand, present: isSwitch ? demand.x : present });
  }
  const capacity = width === 4 ? views[views.length - 1] : one;
  const [smallest = 0, next = 0] = claims.map(({ demand }) => least(demand)).sort((a, b) => a - b);
  const isMachine = width === 3 || smallest + next > most(capacity);
  const { setup = null, families } = (row.data ?? {}) as { setup?: Resource['setup']; families?: Families };
  const rows = families?.times.map((times) => families.of.map((to) => times[to])) ?? [];
  return { claims, capacity, isMachine, setup: families?.of.map((from) => rows[from]) ?? setup };
}

function link(from: Var, gap: number, to: Var, rest?: Partial<Link>): Link {
  return { condition: TRUE, from, span: NONE, gap, to, isExact: false, ...rest };
}

/** Reads first + second (+ third) <= limit as a time that comes after another, or after a start and a duration. */
function linksOfSum(vars: readonly Var[], limit: number, rest: Partial<Link>, starts: ReadonlySet<Var>): Link[] {
  if (vars.length === 2)
    return [link(vars[0], 0 - limit, vars[1] ^ 1, rest), link(vars[1], 0 - limit, vars[0] ^ 1, rest)];
  const from = vars.find((x) => starts.has(x));
  const span = vars.find((x) => x !== from && (x & 1) === 0);
  const to = vars.find((x) => x !== from && (x & 1) === 1);
  if (from === undefined || span === undefined || to === undefined || rest.condition !== TRUE) return [];
  return [link(from, 0 - limit, to ^ 1, { ...rest, span })];
}

function linksOf(problem: FlatProblem, row: Row, starts: ReadonlySet<Var>, presences: ReadonlySet<Literal>): Link[] {
  if (row.kind === Kind.Function && (row.operator.name === 'max' || row.operator.name === 'min')) {
    const sign = Number(row.operator.name === 'min');
    const items = viewsOf(problem, row.vars, row.offsets);
    const result = items.pop() as View;
    return items.map(({ x, offset }) => link(x ^ sign, signed(sign, offset - result.offset), result.x ^ sign));
  }
  if (row.kind !== Kind.Linear || row.vars.length < 2 || row.vars.length > 3) return [];
  const guard = problem.viewOf(row.guard)?.x ?? NONE;
  const condition = problem.engine.isTrue(guard) ? TRUE : guard;
  if (row.weights.some((weight) => weight !== 1) || (condition !== TRUE && !presences.has(condition))) return [];
  const views = viewsOf(problem, row.vars, [0, 0, 0]);
  const constant = views.reduce((total, { offset }) => total + offset, 0);
  const rest = { condition, isExact: row.low === row.high && condition === TRUE };
  return [row.high, 0 - row.low].flatMap((limit, sign) => {
    const vars = views.map(({ x }) => x ^ sign);
    return limit === Infinity ? [] : linksOfSum(vars, limit - signed(sign, constant), rest, starts);
  });
}

export function* readWorkload({ flat, problem, terms, clock }: Portfolio, rows: readonly GlobalRow[]): Steps<Workload> {
  const resources: Resource[] = [];
  for (const row of rows) {
    resources.push(resourceOf(problem, row));
    if (clock.spend(10 * ticksOf(row))) yield;
  }
  const claims = resources.flatMap((resource) => resource.claims);
  const starts = new Set(claims.map(({ start }) => start.x));
  const presences = new Set(claims.map(({ present }) => present));
  const links: Link[] = [];
  for (const row of flat.rows) {
    for (const each of linksOf(problem, row, starts, presences)) links.push(each);
    if (clock.spend(3 * ticksOf(row))) yield;
  }
  const endLinks = new Map(
    links.filter(({ span, isExact }) => isExact && span !== NONE).map((each) => [each.from, each]),
  );
  const { engine } = problem;
  /** When a claim ends, as one variable if the model has it: a difference is cheaper than a sum, and shows cycles. */
  const endOf = ({ start, duration }: Claim): View[] => {
    if (engine.isFixed(duration.x))
      return [{ x: start.x, offset: start.offset + engine.min(duration.x) + duration.offset }];
    const known = endLinks.get(start.x);
    return known?.span === duration.x
      ? [{ x: known.to, offset: start.offset + duration.offset - known.gap }]
      : [start, duration];
  };
  return {
    resources,
    links,
    costs: terms.vars.map((x, i) => ({ x: (problem.viewOf(x) as View).x, weight: terms.weights[i] })),
    order(first: Claim, { start }: Claim, gap: number): void {
      const views = [...endOf(first), { x: start.x ^ 1, offset: gap - start.offset }];
      const vars = views.map(({ x }) => x);
      const limit = views.reduce((rest, { offset }) => rest - offset, 0);
      const isSure = vars.reduce((most, x) => most + engine.max(x), 0) <= limit;
      if (!isSure && new Set(vars.map((x) => x >> 1)).size === vars.length)
        problem.postAtMost({ vars, weights: vars.map(() => 1) }, limit);
    },
  };
}
