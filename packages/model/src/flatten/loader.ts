import { type Engine, FALSE, type Literal, NONE, type Steps, signed, TRUE, threshold, type Var } from '@tautline/core';
import {
  type FlatModel,
  type FunctionRow,
  forEachVariable,
  type GlobalRow,
  isReified,
  Kind,
  type LinearRow,
  type LiteralRow,
  type OpaqueRow,
  type Row,
  type Terms,
  ticksOf,
  type View,
} from '@tautline/flat';
import { AtMostOne } from '@tautline/propagators';
import { Compiler } from '../compile/compiler';
import { type Linear, negated, postAtMostZero, postNonZero, postZero, shifted } from '../constraints/linear/post';
import { BoolVar, condition, IntVar, type Operand, Term } from '../expressions/nodes';
import type { RelationOperator, TermOperator } from '../expressions/operator';
import { SUM } from '../expressions/operators/sum';
import { postAtLevel } from '../levels/index';
import { RangeCache } from '../range-cache';
import type { Source } from './source';

/** Up to this length, an at-most-one is a clause for each pair. */
const MOST_PAIRED = 4;
/** The stand-ins of a row that is longer than this are made in steps. */
const LONG_ROW = 4096;
const NEGATED: readonly number[] = [-1, 1];

/** Whether a row gives a 0/1 variable for its literal a value or a bound of another variable. */
function isUnaryDefinition(flat: FlatModel, row: Row): row is LinearRow {
  const isUnary = row.kind === Kind.Linear && row.vars.length === 1 && row.weights[0] === 1;
  return isUnary && isReified(row) && !flat.isFixed(row.guard) && !flat.isBoolean(row.vars[0]);
}

/** Posts a flat model on an engine. */
export class Loader {
  readonly compiler: Compiler;
  /** By flat variable, halved: it is `vars[v] + offsets[v]`, or where `cuts[v]` is a number, `vars[v] >= cuts[v]`. */
  private readonly vars: Int32Array;
  private readonly offsets: Uint8Array;
  private readonly cuts: Float64Array;
  /** By engine variable, halved: what stands for it in the expressions that are handed to the compiler. */
  private readonly standIns = new Map<Var, IntVar>();
  private readonly ranges = new RangeCache();

  /** `named` are variables of the model that the caller will compile, each with its flat variable. */
  constructor(
    private readonly flat: FlatModel,
    private readonly engine: Engine,
    private readonly named: ReadonlyMap<IntVar, Var>,
  ) {
    this.compiler = new Compiler(engine);
    this.vars = new Int32Array(flat.varEnd >> 1).fill(NONE, 1);
    this.offsets = new Uint8Array(flat.varEnd >> 1);
    this.cuts = new Float64Array(flat.varEnd >> 1).fill(Number.NaN);
  }

  *load(): Steps {
    const { flat, engine, compiler } = this;
    compiler.narrow(!flat.isInfeasible);
    const absorbed = yield* this.declare();
    for (const row of flat.rows) {
      if (engine.infeasible) return;
      if (row.vars.length > LONG_ROW && (row.kind === Kind.Function || row.kind === Kind.Global))
        yield* this.makeStandIns(row);
      if (!absorbed.has(row)) this.post(row);
      if (row.kind >= Kind.Function) yield* compiler.finish();
      engine.ticks += 3 * ticksOf(row);
      if (engine.isPastDeadline()) yield;
    }
  }

  /** Undefined for a literal that stands for a bound, and that clauses alone use. */
  viewOf(x: Var): View | undefined {
    const v = x >> 1;
    return Number.isNaN(this.cuts[v]) ? { x: this.vars[v] ^ (x & 1), offset: signed(x, this.offsets[v]) } : undefined;
  }

  /** As `viewOf`, but it makes a variable for a literal that has none. */
  variableFor(x: Var): View {
    const { compiler, engine, vars, cuts } = this;
    if (!Number.isNaN(cuts[x >> 1])) {
      const [rising, cut] = [vars[x >> 1], cuts[x >> 1]];
      const own = engine.newBool();
      compiler.builder.orAtLeast(rising, cut);
      compiler.clause([own ^ 1]);
      compiler.builder.orAtLeast(rising ^ 1, 1 - cut);
      compiler.clause([own]);
      vars[x >> 1] = own;
      cuts[x >> 1] = Number.NaN;
    }
    return this.viewOf(x) as View;
  }

  /** The flat values that go with the engine's, both by `x >> 1`. */
  solutionOf(values: Float64Array): Float64Array {
    const { vars, offsets, cuts } = this;
    const solution = new Float64Array(vars.length);
    for (let v = 0; v < vars.length; v++) {
      const value = signed(vars[v], values[vars[v] >> 1]);
      solution[v] = Number.isNaN(cuts[v]) ? value + offsets[v] : Number(value >= cuts[v]);
    }
    return solution;
  }

  /** Fills in the engine's values that go with flat ones. */
  writeValues(solution: Float64Array, values: Float64Array): void {
    const { vars, offsets, cuts } = this;
    for (let v = 0; v < vars.length; v++) {
      if (Number.isNaN(cuts[v])) values[vars[v] >> 1] = signed(vars[v], solution[v] - offsets[v]);
    }
  }

  /** A variable equal to some terms. */
  variableOf(terms: Terms): Var {
    const linear = this.linear(terms);
    const { vars, weights, constant } = linear;
    if (vars.length === 1 && weights[0] === 1 && constant === 0) return vars[0];
    const x = this.engine.newVar(...this.flat.rangeOf(terms));
    postZero(this.compiler, { vars: [...vars, x ^ 1], weights: [...weights, 1], constant }, TRUE);
    return x;
  }

  /** Makes the variables. Returns the rows that need no posting, since the engine has their literals anyway. */
  private *declare(): Steps<Set<Row>> {
    const { flat, engine, compiler, vars } = this;
    const [free, inClausesAlone, plain] = [0, 1, 2];
    // By variable: 0 if a bound can stand for it, 1 if a value literal can, and 2 if it must be a variable.
    const needs = new Uint8Array(vars.length);
    const definitionOf = new Map<number, LinearRow>();
    const need = (x: Var, level: number): void => {
      needs[x >> 1] = Math.max(needs[x >> 1], level);
    };
    const named = new Map(this.named);
    for (const x of flat.objective?.vars ?? []) need(x, inClausesAlone);
    for (const row of flat.rows) {
      if (isUnaryDefinition(flat, row) && !definitionOf.has(row.guard >> 1)) definitionOf.set(row.guard >> 1, row);
      else if (row.kind !== Kind.Clause) forEachVariable(row, (x) => need(x, inClausesAlone));
      if (row.kind === Kind.Opaque)
        for (const [i, each] of (row.source as Source).variables.entries()) named.set(each, row.vars[i]);
      engine.ticks += ticksOf(row);
      if (engine.isPastDeadline()) yield;
    }
    for (const x of named.values()) need(x, plain);
    for (const [v, { low, high }] of definitionOf)
      if (needs[v] > (low === high ? inClausesAlone : free)) definitionOf.delete(v);

    engine.reserve(vars.length);
    for (let x = 2; x < flat.varEnd; x += 2) {
      if (definitionOf.has(x >> 1)) continue;
      vars[x >> 1] = flat.hasHoles(x) ? engine.newVarOf(flat.domain(x)) : engine.newVar(flat.min(x), flat.max(x));
      engine.ticks += 10;
      if (engine.isPastDeadline()) yield;
    }
    for (const [v, row] of definitionOf) {
      if (row.low === row.high) this.declareValue(v, row);
      else this.declareBound(v, row);
      engine.ticks += 30;
      if (engine.isPastDeadline()) yield;
    }
    for (const [{ index }, x] of named) {
      while (compiler.vars.length <= index) compiler.vars.push(NONE);
      compiler.vars[index] = vars[x >> 1];
    }
    return new Set(definitionOf.values());
  }

  private declareValue(v: number, { vars: [x], low, guard }: LinearRow): void {
    const { engine } = this;
    const { varEnd } = engine;
    let literal = engine.equalsLiteral(this.vars[x >> 1] ^ (x & 1), low) ^ (guard & 1);
    // Two flat variables must not share one of the engine's, which a sum takes to be apart.
    if (literal < varEnd) {
      const own = engine.newBool();
      this.compiler.equate(own, literal);
      literal = own;
    }
    this.vars[v] = literal;
    this.offsets[v] = literal & 1;
  }

  private declareBound(v: number, { vars: [x], low, high, guard }: LinearRow): void {
    const own = this.vars[x >> 1] ^ (x & 1);
    const [rising, bound] = high === Infinity ? [own, low] : [own ^ 1, 0 - high];
    this.vars[v] = rising ^ (guard & 1);
    this.cuts[v] = (guard & 1) === 0 ? bound : 1 - bound;
  }

  private post(row: Row): void {
    const { compiler } = this;
    if (row.kind === Kind.Clause) this.postClause(row);
    else if (row.kind === Kind.Linear) this.postLinear(row);
    else if (row.kind === Kind.Function) this.postFunction(row);
    else if (row.kind === Kind.Global || row.kind === Kind.Opaque) this.postConstraint(row);
    else {
      const literals = row.vars.map((literal) => this.literal(literal));
      if (row.kind === Kind.ExactlyOne) compiler.clause(literals);
      const isLong =
        literals.length > MOST_PAIRED && new Set(literals.map((each) => each >> 1)).size === literals.length;
      if (isLong) compiler.post(new AtMostOne(literals));
      else
        for (const [i, a] of literals.entries()) for (let j = 0; j < i; j++) compiler.clause([a ^ 1, literals[j] ^ 1]);
    }
  }

  private postClause({ vars, guard, counterGuard }: LiteralRow): void {
    const { builder } = this.compiler;
    if (guard !== FALSE) {
      for (const literal of vars) this.addCase(literal);
      this.addCase(guard ^ 1);
      builder.post();
    }
    for (const literal of counterGuard === FALSE ? [] : vars) {
      this.addCase(literal ^ 1);
      this.addCase(counterGuard ^ 1);
      builder.post();
    }
  }

  private addCase(literal: Literal): void {
    const own = this.literal(literal);
    const cut = this.cuts[literal >> 1];
    this.compiler.builder.orAtLeast(own, Number.isNaN(cut) ? threshold(own) : (literal & 1) === 0 ? cut : 1 - cut);
  }

  private postLinear(row: LinearRow): void {
    const { compiler } = this;
    const { low, high } = row;
    const linear = this.linear(row);
    const guard = this.literal(row.guard);
    const counterGuard = this.literal(row.counterGuard);
    if (low === high) {
      if (guard !== FALSE) postZero(compiler, shifted(linear, 0 - low), guard);
      if (counterGuard !== FALSE) postNonZero(compiler, shifted(linear, 0 - low), counterGuard);
      return;
    }
    const excesses = [
      high < Infinity && shifted(linear, 0 - high),
      low > -Infinity && negated(shifted(linear, 0 - low)),
    ];
    for (const excess of excesses) {
      if (excess === false) continue;
      if (guard !== FALSE) postAtMostZero(compiler, excess, guard);
      if (counterGuard !== FALSE) postAtMostZero(compiler, negated(shifted(excess, -1)), counterGuard);
    }
  }

  private postFunction(row: FunctionRow): void {
    const { compiler } = this;
    const operands = this.operandsOf(row);
    const result = operands.pop() as Operand;
    const term = new Term(row.operator as TermOperator, operands, row.data);
    compiler.requireDefined(term);
    if (!this.engine.infeasible) compiler.defineAs(term, compiler.variable(result));
  }

  private postConstraint(row: GlobalRow | OpaqueRow): void {
    const { compiler } = this;
    if (row.kind === Kind.Global && row.isImplied) return;
    const { constraint, consistency } =
      row.kind === Kind.Opaque
        ? (row.source as Source)
        : {
            constraint: condition(row.operator as RelationOperator, this.operandsOf(row), row.data),
            consistency: undefined,
          };
    if (consistency !== undefined) postAtLevel(compiler, constraint, TRUE, consistency);
    else {
      compiler.require(constraint, this.literal(row.guard), true);
      if (!this.engine.infeasible) compiler.require(constraint, this.literal(row.counterGuard), false);
    }
  }

  private literal(literal: Literal): Literal {
    return this.vars[literal >> 1] ^ (literal & 1);
  }

  private linear({ vars, weights }: Terms): Linear {
    let constant = 0;
    for (let i = 0; i < vars.length; i++) constant += weights[i] * signed(vars[i], this.offsets[vars[i] >> 1]);
    return { vars: vars.map((x) => this.vars[x >> 1] ^ (x & 1)), weights, constant };
  }

  private operandsOf({ vars, offsets }: FunctionRow | GlobalRow): Operand[] {
    return vars.map((flatVar, i): Operand => {
      if (this.flat.isFixed(flatVar)) return this.flat.min(flatVar) + offsets[i];
      const { x, offset: own } = this.viewOf(flatVar) as View;
      const offset = own + offsets[i];
      const standIn = this.standInFor(x & ~1);
      if ((x & 1) === 0 && offset === 0) return standIn;
      if ((x & 1) === 1 && offset === 1 && standIn instanceof BoolVar) return standIn.not();
      return new Term(SUM, [standIn, offset], (x & 1) === 0 ? null : NEGATED);
    });
  }

  private *makeStandIns({ vars }: Row): Steps {
    const { flat, engine } = this;
    for (const x of vars) {
      if (!flat.isFixed(x)) this.standInFor(this.vars[x >> 1] & ~1);
      engine.ticks += 20;
      if (engine.isPastDeadline()) yield;
    }
  }

  private standInFor(x: Var): IntVar {
    const { engine, compiler, standIns } = this;
    let standIn = standIns.get(x);
    if (standIn === undefined) {
      const Class = engine.isBoolean(x) ? BoolVar : IntVar;
      const [min, max] = [engine.min(x), engine.max(x)];
      const domain = engine.size(x) > max - min ? this.ranges.of(min, max) : engine.domain(x);
      standIn = new Class(this, compiler.vars.push(x) - 1, domain, undefined);
      standIns.set(x, standIn);
    }
    return standIn;
  }
}
