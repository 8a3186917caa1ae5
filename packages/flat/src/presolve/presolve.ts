import { type Clock, FALSE, MAX_VALUE, NONE, ONE, type Steps, TRUE, type Var } from '@tautline/core';
import { Extraction } from '../extraction';
import type { FlatModel } from '../flat-model';
import { valueIn } from '../meaning';
import { forItems, forRange, forVariables } from '../passes';
import { type GlobalOperator, Kind, linearRow, type Row, ticksOf, type View } from '../rows';
import { divideOut } from '../sum-builder';
import { simplifyFunction, simplifyGlobal } from './calls';
import { growCliques } from './cliques';
import { applyCongruences } from './congruences';
import { gatherDisequalities } from './disequalities';
import { fixDually } from './dual';
import { mergeDuplicates } from './duplicates';
import { mergeEquivalentLiterals } from './equivalences';
import { simplifyLinear } from './linear';
import { simplifyAtMostOne, simplifyClause } from './literals';
import { Presolver, type Rule } from './presolver';

const MOST_ROUNDS = 6;
const SWEEPS_PER_ROUND = 4;
/** The budget is this many readings of the model, or for a small one, about 20 ms. */
const READINGS = 12;
const LEAST_BUDGET = 2_000_000;
/** Another round follows one that has changed at least this share of the variables. */
const WORTHWHILE = 0.002;

export interface PresolveOptions {
  /** Variables that must each stay a variable, with all their values that are in some solution. */
  readonly kept: readonly Var[];
  /** Variables that must keep those values, because the user has a wish for them. */
  readonly steered: readonly Var[];
  readonly allDifferent: GlobalOperator;
  /** The most ticks for the rules that look at several rows, if that is less than they would get anyway. */
  readonly budget?: number;
}

/** A smaller model, which has a best solution of the one that it came from, and the way back. */
export class Presolved {
  constructor(
    readonly flat: FlatModel,
    /** By variable of the given model, halved: what it equals in `flat`. */
    readonly views: readonly View[],
    /** The given objective is `scale` times that of `flat`, plus `constant`. */
    readonly scale: number,
    readonly constant: number,
    readonly counts: ReadonlyMap<Rule, number>,
  ) {}

  static unchanged(flat: FlatModel): Presolved {
    const views = Array.from({ length: flat.varEnd >> 1 }, (_, v) => ({ x: 2 * v, offset: 0 }));
    return new Presolved(flat, views, 1, 0, new Map());
  }

  /** The value of a variable of the given model in a solution of `flat`. */
  postsolve(values: Float64Array, x: Var): number {
    const view = this.views[x >> 1];
    return valueIn(values, view.x) + view.offset;
  }
}

/** Presolves a model, which is used up by it. The same model always gives the same result. */
export function* presolve(flat: FlatModel, options: PresolveOptions, clock: Clock): Steps<Presolved> {
  const presolver = new Presolver(flat, clock);
  const { kept, steered, allDifferent } = options;
  for (const x of kept) presolver.isNeeded[x >> 1] = 1;
  const reading = survey(presolver);
  const budget = Math.min(options.budget ?? Infinity, Math.max(LEAST_BUDGET, READINGS * reading));
  const canRead = budget >= 4 * reading;
  const rules = [mergeEquivalentLiterals, mergeDuplicates, applyCongruences];
  const objective = { scale: 1, constant: 0 };
  const passes = canRead ? SWEEPS_PER_ROUND : 1;
  let spent = yield* sweep(presolver, passes);
  for (let round = 0; canRead && round < MOST_ROUNDS && spent < budget && !flat.isInfeasible; round++) {
    const { revision } = flat;
    for (const rule of rules) if (!flat.isInfeasible) yield* rule(presolver);
    spent += 3 * reading + (yield* sweep(presolver));
    rewriteObjective(presolver, objective);
    if (!flat.isInfeasible) yield* fixDually(presolver, kept.concat(steered));
    spent += yield* sweep(presolver);
    if (flat.revision - revision <= WORTHWHILE * (flat.varEnd >> 1)) break;
  }
  if (canRead && !flat.isInfeasible) yield* growCliques(presolver, budget / 2);
  if (canRead && !flat.isInfeasible) yield* gatherDisequalities(presolver, allDifferent, budget);
  yield* sweep(presolver, passes);
  rewriteObjective(presolver, objective);
  const [smaller, views] = yield* compact(presolver, kept);
  return new Presolved(smaller, views, objective.scale, objective.constant, presolver.counts);
}

/** Notes the variables of opaque rows, and returns what it costs to read the model once. */
function survey({ flat, isNeeded }: Presolver): number {
  let reading = 0;
  for (const row of flat.rows) {
    if (row.kind === Kind.Opaque) for (const x of row.vars) isNeeded[x >> 1] = 1;
    reading += ticksOf(row);
  }
  return reading;
}

function rewriteObjective(presolver: Presolver, total: { scale: number; constant: number }): void {
  const { flat } = presolver;
  if (flat.objective === undefined) return;
  const sum = presolver.substituted(flat.objective);
  if (total.scale * sum.reach + Math.abs(total.constant) > 4 * MAX_VALUE || flat.reachOf(sum) > MAX_VALUE) return;
  total.constant += total.scale * sum.constant;
  total.scale *= divideOut(sum);
  flat.objective = { vars: sum.vars, weights: sum.weights };
}

/** Simplifies the rows whose variables have changed, there and back a few times. Returns the ticks spent. */
function* sweep(presolver: Presolver, passes: number = SWEEPS_PER_ROUND): Steps<number> {
  const { flat, rows, clock } = presolver;
  let spent = 0;
  for (let pass = 0, isBusy = true; pass < passes && isBusy; pass++) {
    const { revision } = flat;
    const { length } = rows;
    yield* forRange(clock, length, (k) => {
      const ticks = flat.isInfeasible ? 0 : revisit(presolver, pass % 2 === 0 ? k : length - 1 - k);
      spent += ticks;
      return ticks;
    });
    isBusy = !flat.isInfeasible && (flat.revision !== revision || rows.length > length);
  }
  return spent;
}

/** Simplifies the row at a place if its variables have changed. Returns the ticks spent. */
function revisit(presolver: Presolver, place: number): number {
  const { flat, rows, visitedAt } = presolver;
  let row = rows[place];
  if (row === null) return 0;
  if (!hasChanged(flat, row, visitedAt[place])) return 2 + (row.vars.length >> 1);
  const ticks = 2 * ticksOf(row);
  visitedAt[place] = flat.revision;
  // A row that turns into another kind is simplified as that too.
  for (let kind = NONE; row !== null && row.kind !== kind; row = simplify(presolver, row)) kind = row.kind;
  rows[place] = row;
  return ticks;
}

function hasChanged({ changedAt }: FlatModel, { vars, guard, counterGuard }: Row, since: number): boolean {
  if (changedAt[guard >> 1] > since || changedAt[counterGuard >> 1] > since) return true;
  for (let i = 0; i < vars.length; i++) if (changedAt[vars[i] >> 1] > since) return true;
  return false;
}

function simplify(presolver: Presolver, row: Row): Row | null {
  if (presolver.literal(row.guard) === TRUE) presolver.setTrue(row.counterGuard ^ 1);
  if (presolver.literal(row.counterGuard) === TRUE) presolver.setTrue(row.guard ^ 1);
  row.guard = presolver.literal(row.guard);
  row.counterGuard = presolver.literal(row.counterGuard);
  if (presolver.flat.isInfeasible || (row.guard === FALSE && row.counterGuard === FALSE)) return null;
  if (row.defines !== NONE) row.defines = presolver.aliases.rootOf(row.defines) & ~1;
  switch (row.kind) {
    case Kind.Clause:
      return simplifyClause(presolver, row);
    case Kind.Linear:
      return simplifyLinear(presolver, row);
    case Kind.Function:
      return simplifyFunction(presolver, row);
    case Kind.Global:
      return simplifyGlobal(presolver, row);
    case Kind.Opaque:
      return row;
    default:
      return simplifyAtMostOne(presolver, row);
  }
}

/** Copies what is left. An alias that a row still names comes along, with the equation that ties it to its root. */
function* compact(presolver: Presolver, kept: readonly Var[]): Steps<[FlatModel, View[]]> {
  const { flat, aliases, clock } = presolver;
  const copy = new Extraction(flat);
  copy.flat.isInfeasible = flat.isInfeasible;
  yield* forVariables(clock, flat, (x) => {
    if (aliases.isRoot(x) && !flat.isFixed(x)) copy.variable(x);
    return 6;
  });
  for (const x of kept) copy.variable(x);
  yield* forItems(clock, flat.isInfeasible ? [] : presolver.rows, (row) => {
    copy.add(row);
    return ticksOf(row);
  });
  copy.flat.objective = flat.objective && copy.terms(flat.objective);
  const views: View[] = [{ x: ONE, offset: 0 }];
  yield* forVariables(clock, flat, (x) => {
    const root = aliases.rootOf(x);
    const offset = aliases.offsetOf(x);
    if (copy.copyOf(x) !== NONE) {
      views.push({ x: copy.copyOf(x), offset: 0 });
      if (root !== x) copy.add(linearRow({ vars: [x, root ^ 1], weights: [1, 1] }, offset, offset, NONE));
    } else if (flat.isFixed(root)) views.push({ x: ONE, offset: flat.min(root) + offset - 1 });
    else views.push({ x: copy.copyOf(root), offset });
    return 6;
  });
  return [copy.flat, views];
}
