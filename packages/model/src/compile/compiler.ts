import {
  ClauseBuilder,
  type Consistency,
  DENSE_WIDTH,
  Domain,
  type Engine,
  FALSE,
  type Literal,
  MAX_VALUE,
  NONE,
  ONE,
  type Propagator,
  type Range,
  TRUE,
  type Var,
  Wake,
} from '@tautline/core';
import { CreepWatchdog, Differences, Disequalities } from '@tautline/propagators';
import type { BranchingHints } from '@tautline/search';
import { type Linear, postZero } from '../constraints/linear/post';
import { definitionOf } from '../constraints/postings';
import { LinearForm } from '../expressions/linear-form';
import { Condition, type Expr, IntVar, isCompound, type Operand, Term } from '../expressions/nodes';
import type { Work } from '../expressions/operator';
import { SUM } from '../expressions/operators/sum';
import { atOnce, type Steps } from '../expressions/steps';
import { Agenda } from './agenda';
import type { Distance } from './distances';
import { LargeTerms } from './large-terms';
import { Logic } from './logic';

/** The value `x + offset`. */
export interface View {
  readonly x: Var;
  readonly offset: number;
}

/** The values `vars[i] + offsets[i]`. */
export interface Views {
  readonly vars: Var[];
  readonly offsets: number[];
}

/** One thing that a constraint was compiled to. */
export interface Note {
  readonly name: string;
  readonly consistency: Consistency | undefined;
  readonly events: Wake;
}

/** The same short function of the same variables is one term, however often it is written out. */
function identityOf(term: Term): Term | string {
  const { operator, operands, data, depth } = term;
  if (depth > 1 || operands.length > 3 || data !== null || operator === SUM) return term;
  return `${operator.name} ${operands.map((operand) => (operand instanceof IntVar ? `#${operand.index}` : operand))}`;
}

/**
 * Turns expressions into the variables, clauses and propagators of one engine. It works at the base level, may use
 * the domains there, and forgets with each popped frame what it compiled in it.
 */
export class Compiler {
  /** By `IntVar.index`: the engine's variable. */
  readonly vars: Var[] = [];
  /** A clause under way. Add bounds to it only just before calling `clause`. */
  readonly builder: ClauseBuilder;
  /** What the constraints tell the search. */
  readonly advice: BranchingHints = { decisive: [], derived: [], deferred: [] };
  readonly distances: Distance[] = [];
  /** While it is not null, collects what is being posted. */
  notes: Note[] | null = null;

  private readonly logic = new Logic(this);
  private readonly large = new LargeTerms(this);
  private readonly variables = new Map<Operand | string, Var>();
  private readonly singletons = new Map<unknown, unknown>();
  private readonly places: number[] = [];

  private readonly agenda: Agenda;

  /** `slice` is the ticks of work between two chances to pause. */
  constructor(
    readonly engine: Engine,
    slice?: number,
  ) {
    this.agenda = new Agenda(engine, slice);
    this.builder = new ClauseBuilder(engine);
  }

  /** Declares the model's next variable. An empty domain makes the problem infeasible. */
  declare({ domain }: IntVar): void {
    this.narrow(domain.size > 0);
    this.vars.push(domain.size > 0 ? this.engine.newVarOf(domain) : this.engine.newVar(0, 0));
  }

  // Long work

  /** Counts work. True when a generator given to `defer` should yield. */
  spend(ticks: number): boolean {
    return this.agenda.spend(ticks);
  }

  /** Runs `steps` up to its first yield, and leaves the rest to `finish`. By then domains may be narrower. */
  defer(steps: Work): void {
    if (steps !== undefined) this.agenda.start(steps);
  }

  /**
   * Does what was deferred, yielding when the engine is past its deadline. It must have run to its end before the
   * engine propagates or opens a frame. If it is abandoned, the next call goes on from there.
   */
  finish(): Steps {
    return this.agenda.finish();
  }

  /** As `finish`, for a caller that cannot pause. */
  finishNow(): void {
    atOnce(this.finish());
  }

  /**
   * Compiles what is inside the large ones among these terms, so that `range`, `view` and `variable` are quick on them.
   * Like all steps that count by `spend`, it is for `defer`, or for a generator that was given to it.
   */
  *prepare(operands: readonly Operand[]): Steps {
    for (const operand of operands) if (this.large.isPending(operand)) yield* this.large.prepare(operand);
  }

  // Constraints

  /** Posts guard -> constraint, or guard -> not constraint. The numbers 1 and 0 stand for true and false. */
  require(constraint: Operand, guard: Literal = TRUE, positive = true): void {
    this.logic.require(constraint, guard, positive);
  }

  /** A literal that is true exactly when the constraint holds; `wanted` itself, where that saves a variable. */
  literal(constraint: Operand, wanted: Literal = NONE): Literal {
    return this.logic.literal(constraint, wanted);
  }

  hasLiteral(constraint: Condition): boolean {
    return this.logic.hasLiteral(constraint);
  }

  /** A literal that implies the constraint, or its negation, and is free to be true whenever that holds. */
  implying(constraint: Operand, positive = true): Literal {
    return this.logic.implying(constraint, positive);
  }

  /** Posts that an expression is defined. */
  requireDefined(operand: Operand): void {
    this.defer(this.logic.requireDefined([operand], TRUE));
  }

  /** A literal that is true exactly when the term's own `conditions` hold. */
  definedLiteral(term: Term): Literal {
    return this.logic.definedLiteral(term);
  }

  // Expressions

  /** The least and greatest value that an operand can still take, compiling it unless it is a sum. */
  range(operand: Operand): Range {
    if (typeof operand === 'number') return [operand, operand];
    const { engine } = this;
    if (operand instanceof Term && operand.operator === SUM) return this.rangeOf(this.linearOf(operand));
    const { x, offset } = this.view(operand);
    return [engine.min(x) + offset, engine.max(x) + offset];
  }

  /** An operand as a signed variable plus a constant. Numbers, offsets and negations need no new variable. */
  view(operand: Operand): View {
    if (typeof operand === 'number') return { x: ONE, offset: operand - 1 };
    if (operand instanceof IntVar) return { x: this.vars[operand.index], offset: 0 };
    if (operand instanceof Condition) {
      const literal = this.literal(operand);
      return { x: literal, offset: literal & 1 };
    }
    const term = operand as Term;
    this.spend(30);
    const known = this.variables.get(identityOf(term));
    if (term.operator !== SUM) return { x: known ?? this.defineWithin(term, [-Infinity, Infinity]), offset: 0 };
    const linear = this.linearOf(term);
    const { vars, weights, constant } = linear;
    if (vars.length > 1 || (vars.length === 1 && weights[0] !== 1)) {
      return { x: known ?? this.defineSum(term, linear), offset: 0 };
    }
    this.checkRange(term, this.rangeOf(linear));
    return vars.length === 0 ? { x: ONE, offset: constant - 1 } : { x: vars[0], offset: constant };
  }

  *views(operands: readonly Operand[]): Steps<Views> {
    const views = yield* this.viewEach(operands);
    return { vars: views.map(({ x }) => x), offsets: views.map(({ offset }) => offset) };
  }

  /** `view` of each operand, with pauses. */
  *viewEach(operands: readonly Operand[]): Steps<View[]> {
    const views: View[] = [];
    for (const operand of operands) {
      if (this.large.isPending(operand)) yield* this.large.prepare(operand);
      views.push(this.view(operand));
      if (this.spend(5)) yield;
    }
    return views;
  }

  /** An operand as a signed variable. Equal operands give the same one, so a propagator's variables may repeat. */
  variable(operand: Operand): Var {
    if (operand instanceof IntVar) return this.vars[operand.index];
    const known = this.variables.get(operand);
    if (known !== undefined) return known;
    if (typeof operand === 'number')
      return this.remember(this.variables, operand, this.engine.newVar(operand, operand));
    const { x, offset } = this.view(operand);
    return offset === 0 ? x : this.defineSum(operand, { vars: [x], weights: [1], constant: offset });
  }

  /** A variable equal to `operand` where the literal is true, and to `fallback` elsewhere. */
  variableWhere(literal: Literal, operand: Operand, fallback: number): Var {
    const { engine } = this;
    if (engine.isFalse(literal)) return this.variable(fallback);
    const x = this.variable(operand);
    if (engine.isTrue(literal)) return x;
    const result = engine.newVarOf(engine.domain(x).union(Domain.of([fallback])));
    postZero(this, { vars: [result, x ^ 1], weights: [1, 1], constant: 0 }, literal);
    postZero(this, { vars: [result], weights: [1], constant: 0 - fallback }, literal ^ 1);
    return result;
  }

  /** A form over the engine's variables, each once, with those that are fixed moved into the constant. */
  linear(form: LinearForm, viewsOfAtoms?: readonly View[]): Linear {
    const { engine, places } = this;
    const { atoms } = form;
    const views =
      viewsOfAtoms ?? (atoms.every((atom) => atom.depth === 0) ? null : atoms.map((atom) => this.view(atom)));
    this.spend(20 + 8 * atoms.length);
    while (places.length < engine.varEnd >> 1) places.push(0);
    const vars: Var[] = [];
    const weights: number[] = [];
    let { constant } = form;
    for (let i = 0; i < atoms.length; i++) {
      const x = views === null ? this.vars[(atoms[i] as IntVar).index] : views[i].x;
      const weight = (x & 1) === 0 ? form.weights[i] : 0 - form.weights[i];
      if (views !== null) constant = form.exact(constant + form.weights[i] * views[i].offset);
      const place = places[x >> 1];
      const value = weight * engine.min(x & ~1);
      if (engine.isFixed(x) && Math.abs(value) + Math.abs(constant) < 2 ** 52) constant += value;
      else if (place < vars.length && vars[place] === (x & ~1)) weights[place] = form.exact(weights[place] + weight);
      else {
        places[x >> 1] = vars.length;
        vars.push(x & ~1);
        weights.push(weight);
      }
    }
    let kept = 0;
    for (let i = 0; i < vars.length; i++) {
      if (weights[i] === 0) continue;
      vars[kept] = weights[i] > 0 ? vars[i] : vars[i] ^ 1;
      weights[kept++] = Math.abs(weights[i]);
    }
    // A propagator keeps these, and a list that has grown has room to spare.
    return { vars: vars.slice(0, kept), weights: weights.slice(0, kept), constant };
  }

  isCompiled(term: Term): boolean {
    return this.variables.has(identityOf(term));
  }

  /** Makes `result` the value of a function that has not been compiled yet. */
  defineAs(term: Term, result: Var): Var {
    this.spend(100);
    this.defer(definitionOf(term.operator)(this, term, result));
    return this.remember(this.variables, identityOf(term), result);
  }

  /** Gives a function a new variable. The caller vouches that its value must lie in `limits`. */
  defineWithin(term: Term, limits: Range): Var {
    if (this.large.isPending(term)) atOnce(this.large.prepare(term));
    const ranges = this.large.ranges.get(term) ?? term.operands.map((operand) => this.range(operand));
    const [low, high] = term.operator.range(ranges, term.data);
    // A term that is nowhere defined has an empty range, and any value will do for it.
    const [min, max] = low <= high ? [Math.max(low, limits[0]), Math.min(high, limits[1])] : [0, 0];
    this.narrow(min <= max);
    if (min > max) return this.defineAs(term, this.engine.newVar(0, 0));
    this.checkRange(term, [min, max]);
    return this.defineAs(term, this.engine.newVar(min + 0, max + 0));
  }

  // The engine

  post(propagator: Propagator, guard: Literal = TRUE): void {
    if ('pushOf' in propagator) this.singleton(CreepWatchdog, () => new CreepWatchdog(this.engine));
    const id = this.engine.post(propagator, guard);
    this.spend(100 + 15 * propagator.scope.length);
    this.note(propagator.name, propagator.consistency, this.engine.events[id]);
  }

  /** As `post`, for a propagator over many items that has just been built: it can pause before and after. */
  *postLong(propagator: Propagator, guard: Literal = TRUE): Steps {
    if (this.spend(30 * propagator.scope.length)) yield;
    this.post(propagator, guard);
    if (this.spend(0)) yield;
  }

  /** Posts that one of the literals, or of the bounds just added to `builder`, is true. */
  clause(literals: readonly Literal[]): void {
    for (let i = 0; i < literals.length; i++) this.builder.or(literals[i]);
    this.spend(20 + 3 * this.builder.length);
    this.builder.post();
    this.note('clause', 'domain', Wake.Bounds);
  }

  /** The literal "x = value", with the work of making it counted. */
  equalsLiteral(x: Var, value: number): Literal {
    const { engine } = this;
    const { varEnd } = engine;
    const literal = engine.equalsLiteral(x, value);
    this.spend(engine.varEnd === varEnd ? 4 : 40);
    return literal;
  }

  /** Posts that two literals are equal. */
  equate(a: Literal, b: Literal): void {
    if (a === b) return;
    this.clause([a ^ 1, b]);
    this.clause([a, b ^ 1]);
  }

  /** Posts guard -> x + gap <= y, for two different variables. */
  precede(x: Var, y: Var, gap: number, guard: Literal = TRUE): void {
    if (guard === FALSE) return;
    this.spend(30);
    this.differences.add(x, y, gap, guard);
    this.note('differences', 'domain', Wake.Bounds);
  }

  /** Shows the differences an equation y = x + offset if it is so wide that a cycle through it would crawl. */
  watchForCycles(x: Var, y: Var, offset: number, guard: Literal): void {
    if (this.engine.max(x) - this.engine.min(x) < DENSE_WIDTH) return;
    this.differences.add(x, y, offset, guard);
    this.differences.add(y, x, 0 - offset, guard);
  }

  /** Takes the result of a change made straight to a domain. */
  narrow(consistent: boolean): void {
    if (!consistent) this.engine.infeasible = true;
  }

  note(name: string, consistency: Consistency | undefined, events: Wake): void {
    this.notes?.push({ name, consistency, events });
  }

  get differences(): Differences {
    return this.singleton(Differences, () => new Differences(this.engine));
  }

  get disequalities(): Disequalities {
    return this.singleton(Disequalities, () => new Disequalities(this.engine));
  }

  /** The one object that constraints of a kind share in this engine. */
  singleton<T>(key: unknown, create: () => T): T {
    return (this.singletons.get(key) ?? this.remember(this.singletons, key, create())) as T;
  }

  /** Sets an entry of a cache for as long as the current frame lasts. */
  remember<Key, Item>(cache: Map<Key, Item>, key: Key, item: Item): Item {
    cache.set(key, item);
    if (this.engine.baseLevel > 0) this.engine.onPop(() => cache.delete(key));
    return item;
  }

  /** Appends to a list for as long as the current frame lasts. */
  append<Item>(list: Item[], item: Item): void {
    list.push(item);
    if (this.engine.baseLevel > 0) this.engine.onPop(() => list.pop());
  }

  private linearOf(sum: Term): Linear {
    if (this.large.isPending(sum)) atOnce(this.large.prepare(sum));
    return this.large.sums.get(sum) ?? this.linear(new LinearForm(sum));
  }

  private rangeOf({ vars, weights, constant }: Linear): Range {
    this.spend(30 + 5 * vars.length);
    const ranges = vars.map((x): Range => [this.engine.min(x), this.engine.max(x)]);
    return SUM.range([...ranges, [constant, constant]], [...weights, 1]);
  }

  private defineSum(expression: Expr, linear: Linear): Var {
    const [min, max] = this.checkRange(expression, this.rangeOf(linear));
    const result = this.engine.newVar(min + 0, max + 0);
    postZero(
      this,
      { vars: [...linear.vars, result ^ 1], weights: [...linear.weights, 1], constant: linear.constant },
      TRUE,
    );
    return this.remember(this.variables, expression, result);
  }

  private checkRange(expression: Expr, range: Range): Range {
    if (range[0] >= -MAX_VALUE && range[1] <= MAX_VALUE) return range;
    const reach = range[1] > MAX_VALUE ? range[1] : range[0];
    const name = isCompound(expression) ? expression.operator.name : 'value';
    throw new RangeError(
      `The ${name} ${expression} could overflow: it can reach ${reach.toPrecision(3)}, and values must stay within ` +
        '±10^15. Narrow the domains of its variables, or equate it with a variable',
    );
  }
}
