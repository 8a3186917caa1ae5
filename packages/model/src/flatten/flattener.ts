import { type Consistency, Domain, FALSE, type Literal, NONE, type Range, TRUE } from '@tautline/core';
import {
  callRow,
  EXACT,
  FlatModel,
  type GlobalOperator,
  type GlobalRow,
  Kind,
  linearRow,
  literalRow,
  opaqueRow,
  type Row,
  type Sum,
  ticksOf,
  withGuards,
} from '@tautline/flat';
import { type Part, partsOf } from '../constraints/logic/connectives';
import { LinearForm } from '../expressions/linear-form';
import { Condition, type Constraint, IntVar, isPartial, type Operand, type Term } from '../expressions/nodes';
import { type Comparison, IN, isComparison } from '../expressions/operators/comparisons';
import { AND, IFF, IMPLIES, NOT, OR } from '../expressions/operators/logic';
import { atOnce, type Pace, type Steps } from '../expressions/steps';
import { totalOf } from '../expressions/total';
import { conditionsOf, postOrder, postOrderInSteps, variablesOf } from '../expressions/walk';
import { Source } from './source';
import { BEYOND_FLAT, flatVariable, type Host, Terms } from './terms';

const DEEPEST_RECURSION = 100;
/** A total form is stated with no pause, so a constraint with more partial terms than this stays opaque. */
const MOST_MADE_TOTAL = 1000;

/** Where `guard` is true a constraint must hold, and where `counterGuard` is, it must not. */
type Guards = Pick<Row, 'guard' | 'counterGuard' | 'defines'>;

function guarding(guard: Literal, positive: boolean, defines = NONE): Guards {
  return positive ? { guard, counterGuard: FALSE, defines } : { guard: FALSE, counterGuard: guard, defines };
}

function reifying(literal: Literal): Guards {
  return { guard: literal, counterGuard: literal ^ 1, defines: literal & ~1 };
}

function swapped({ guard, counterGuard, defines }: Guards): Guards {
  return { guard: counterGuard, counterGuard: guard, defines };
}

/** Whether a constraint compares one variable with a number. */
function isUnary({ operator, operands, depth }: Condition): boolean {
  return depth === 1 && isComparison(operator) && operands[0] instanceof IntVar !== operands[1] instanceof IntVar;
}

/** Turns constraints into rows. A helper literal is exact only where it must be. */
export class Flattener implements Host {
  readonly flat = new FlatModel();
  readonly terms: Terms = new Terms(this);
  origin = NONE;
  /** The work done since the caller last took it. */
  ticks = 0;

  private readonly exact = new Map<Operand, Literal>();
  private readonly sufficient = [new Map<Operand, Literal>(), new Map<Operand, Literal>()];
  /** Partial terms that every solution defines. */
  private readonly defined = new Set<Operand>();
  /** By the operands of a large comparison: their form, until it is stated. */
  private readonly forms = new Map<readonly Operand[], LinearForm>();
  private depth = 0;

  add(row: Row): void {
    this.flat.rows.push(row);
    this.spend(60 + 3 * ticksOf(row));
  }

  nested<Result>(work: () => Result): Result {
    if (this.depth > 2 * DEEPEST_RECURSION) throw BEYOND_FLAT;
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  /** It cannot pause: `flatten` hands it large constraints bit by bit. */
  spend(ticks: number): boolean {
    this.ticks += ticks;
    return false;
  }

  hasLiteral(constraint: Condition): boolean {
    return this.exact.has(constraint);
  }

  /** A constraint with a named level keeps its propagator. It has just been given rows, so that its structure is seen. */
  keepAtLevel(constraint: Constraint, consistency: Consistency, variables: readonly IntVar[]): void {
    const last = this.flat.rows.at(-1);
    if (last?.kind === Kind.Global && last.origin === this.origin && last.guard === TRUE) last.isImplied = true;
    this.addOpaque(constraint, guarding(TRUE, true), consistency, variables);
  }

  require(constraint: Operand, guard: Literal, positive: boolean): void {
    if (constraint instanceof Condition && !this.exact.has(constraint))
      this.state(constraint, guarding(guard, positive));
    else this.addClause([this.literal(constraint) ^ Number(!positive)], guarding(guard, true));
  }

  /** Requires that the terms under some operands are defined. */
  requireDefined(operands: readonly Operand[]): void {
    for (const term of this.doubtfulTerms(operands)) this.requireConditions(term);
  }

  *requireDefinedInSteps(pace: Pace, operands: readonly Operand[]): Steps {
    for (const term of yield* postOrderInSteps(pace, operands, (node) => this.isDoubtful(node))) {
      this.requireConditions(term as Term);
      if (pace.spend(10)) yield;
    }
  }

  /** Opens the sums of a large comparison ahead of `require`, which cannot pause. */
  *prepareForm(pace: Pace, { operator, operands }: Condition): Steps {
    if (isComparison(operator)) this.forms.set(operands, yield* LinearForm.inSteps(pace, operands[0], operands[1]));
  }

  isDefined(term: Operand): boolean {
    return this.defined.has(term);
  }

  literal(constraint: Operand): Literal {
    if (typeof constraint === 'number') return constraint === 0 ? FALSE : TRUE;
    if (!(constraint instanceof Condition)) return flatVariable(constraint as IntVar);
    if (constraint.operator === NOT && constraint.depth < DEEPEST_RECURSION)
      return this.literal(constraint.operands[0]) ^ 1;
    let literal = this.exact.get(constraint) ?? this.ownLiteral(constraint);
    if (literal === undefined) {
      literal = this.flat.newVar(0, 1);
      this.state(constraint, reifying(literal));
      this.exact.set(constraint, literal);
    }
    return literal;
  }

  /** A literal that implies a part, and is free to be true whenever that holds. */
  private implying({ constraint, positive }: Part): Literal {
    const flip = Number(!positive);
    if (!(constraint instanceof Condition) || this.exact.has(constraint) || isUnary(constraint)) {
      return this.literal(constraint) ^ flip;
    }
    let literal = this.sufficient[flip].get(constraint);
    if (literal === undefined) {
      literal = this.flat.newVar(0, 1);
      this.state(constraint, guarding(literal, positive, literal));
      this.sufficient[flip].set(constraint, literal);
    }
    return literal;
  }

  /** The literal of a variable's value, which all that name it share. */
  private ownLiteral(constraint: Condition): Literal | undefined {
    const { low, high, outside } = constraint.operator as Comparison;
    if (!isUnary(constraint) || low !== high) return undefined;
    const { operands } = constraint;
    const place = operands[0] instanceof IntVar ? 0 : 1;
    return (
      this.terms.valueLiteral(flatVariable(operands[place] as IntVar), operands[1 - place] as number) ^ Number(outside)
    );
  }

  private state(constraint: Condition, guards: Guards): void {
    const { depth } = this;
    if (depth < DEEPEST_RECURSION) {
      try {
        this.depth++;
        if (this.stateAsRows(constraint, guards)) return;
      } catch (thrown) {
        if (thrown !== BEYOND_FLAT) throw thrown;
      } finally {
        this.depth = depth;
      }
    }
    this.addOpaque(constraint, guards, undefined, variablesOf(constraint));
  }

  private stateAsRows(constraint: Condition, guards: Guards): boolean {
    const { operator, operands, data } = constraint;
    if (operator === NOT) {
      const operand = operands[0];
      if (operand instanceof Condition && !this.exact.has(operand)) this.state(operand, swapped(guards));
      else this.addClause([this.literal(operand) ^ 1], guards);
    } else if (operator === OR || operator === IMPLIES) this.stateAny(constraint, true, guards);
    else if (operator === AND) this.stateAny(constraint, false, swapped(guards));
    else if (operator === IFF) this.stateEquivalence(operands, guards);
    else if (operator.name === 'custom') return false;
    else if (!this.areDefined(operands, guards)) this.stateAny(this.totalForm(constraint), false, swapped(guards));
    else if (isComparison(operator)) this.stateComparison(operands, operator, guards);
    else if (
      operator === IN &&
      operands[0] instanceof IntVar &&
      (guards.guard === TRUE || guards.counterGuard === TRUE)
    ) {
      const x = flatVariable(operands[0]);
      const set = Domain.ofRanges(data as Range[]);
      this.flat.restrict(x, guards.guard === TRUE ? set : this.flat.domain(x).subtract(set));
    } else {
      const views = operands.map((operand) => this.terms.view(operand));
      this.addGuarded(callRow<GlobalRow>(Kind.Global, operator as GlobalOperator, data, views, this.origin), guards);
    }
    return true;
  }

  /** States a nest, or its negation, that reads as one "or". */
  private stateAny(root: Condition, positive: boolean, guards: Guards): void {
    const { guard, counterGuard, defines } = guards;
    if (guard === FALSE) {
      const parts = atOnce(partsOf(this, root, !positive, false));
      // A deep part gets a literal, so that it is flattened once however many nests share it.
      const isShallow = parts.every(({ constraint }) => typeof constraint === 'number' || constraint.depth <= 4);
      if (counterGuard === TRUE || (isShallow && defines === NONE)) {
        for (const part of parts) this.require(part.constraint, counterGuard, part.positive);
      } else
        this.addClause(
          parts.map((part) => this.implying(part) ^ 1),
          guards,
        );
      return;
    }
    const parts = atOnce(partsOf(this, root, positive, true));
    if (counterGuard !== FALSE) {
      this.addClause(
        parts.map((part) => this.literal(part.constraint) ^ Number(!part.positive)),
        guards,
      );
      return;
    }
    const cases = parts.filter(({ constraint }) => constraint instanceof Condition && !isUnary(constraint));
    const last = cases.at(-1);
    if (last !== undefined && defines === NONE && parts.length + Number(guard !== TRUE) <= 2) {
      // One literal chooses between two cases.
      const other = parts.find((part) => part !== last);
      this.require(last.constraint, other === undefined ? guard : this.implying(other) ^ 1, last.positive);
    } else
      this.addClause(
        parts.map((part) => this.implying(part)),
        guards,
      );
  }

  private stateEquivalence(operands: readonly Operand[], guards: Guards): void {
    const place = operands[0] instanceof IntVar ? 0 : 1;
    const plain = operands[place];
    const other = operands[1 - place];
    const isNew = other instanceof Condition && !this.exact.has(other) && !isUnary(other);
    if (isNew && plain instanceof IntVar && (guards.guard === TRUE || guards.counterGuard === TRUE)) {
      const literal = flatVariable(plain) ^ Number(guards.guard !== TRUE);
      this.state(other, reifying(literal));
      this.exact.set(other, literal);
    } else this.addLinear(this.terms.sum(new LinearForm(plain, other)), 0, 0, guards);
  }

  private stateComparison(operands: readonly Operand[], { low, high, outside }: Comparison, given: Guards): void {
    const { terms, forms } = this;
    const guards = outside ? swapped(given) : given;
    const place = operands[1] instanceof IntVar ? 1 : 0;
    const variable = operands[place];
    const other = operands[1 - place];
    const isDefinition = guards.guard === TRUE && low === high;
    if (isDefinition && variable instanceof IntVar && terms.isNewFunction(other)) {
      terms.define(other as Term, terms.view(variable));
      return;
    }
    const sum = terms.sum(forms.get(operands) ?? new LinearForm(operands[0], operands[1]));
    forms.delete(operands);
    if (!isDefinition) {
      this.addLinear(sum, low, high, guards);
      return;
    }
    // An equation defines a variable that stands alone on one side, or its latest if it is short.
    const latest = sum.vars.length <= 3 ? sum.vars.reduce((most, x) => Math.max(most, x & ~1), NONE) : NONE;
    const defines = variable instanceof IntVar && !(other instanceof IntVar) ? flatVariable(variable) : latest;
    this.addLinear(sum, low, high, { guard: TRUE, counterGuard: guards.counterGuard, defines });
  }

  /** Whether each term under the operands is defined in every solution, as it is under a constraint that must hold. */
  private areDefined(operands: readonly Operand[], { guard }: Guards): boolean {
    if (!operands.some(isPartial)) return true;
    if (guard === TRUE) this.requireDefined(operands);
    for (const term of this.doubtfulTerms(operands)) {
      if (!conditionsOf(term).every((condition) => this.isEntailed(condition as Condition))) return false;
      this.defined.add(term);
    }
    return true;
  }

  /** A constraint over partial terms, as the "and" of their conditions and of itself over total ones. */
  private totalForm({ operator, operands, data }: Condition): Condition {
    if (this.doubtfulTerms(operands).length > MOST_MADE_TOTAL) throw BEYOND_FLAT;
    const totals = operands.map(totalOf);
    const values = totals.map(({ value }) => value);
    for (const term of this.doubtfulTerms(values)) this.defined.add(term);
    const conditions = totals.flatMap(({ isDefined }) => isDefined ?? []);
    return new Condition(AND, [...conditions, new Condition(operator, values, data)], null);
  }

  private doubtfulTerms(operands: readonly Operand[]): Term[] {
    if (!operands.some(isPartial)) return [];
    return postOrder(operands, (node) => this.isDoubtful(node)) as Term[];
  }

  private isDoubtful(operand: Operand): boolean {
    return isPartial(operand) && !this.defined.has(operand);
  }

  private requireConditions(term: Term): void {
    for (const condition of conditionsOf(term)) this.require(condition, TRUE, true);
    this.defined.add(term);
  }

  private isEntailed({ operator, operands }: Condition): boolean {
    if (operator === OR) return operands.some((operand) => this.isEntailed(operand as Condition));
    const { low, high, outside } = operator as Comparison;
    const sum = this.terms.sum(new LinearForm(operands[0], operands[1]));
    const [least, most] = this.flat.rangeOf(sum).map((end) => end + sum.constant);
    if (sum.reach > EXACT) return false;
    if (!outside) return low <= least && most <= high;
    return (
      most < 0 ||
      least > 0 ||
      (sum.vars.length === 1 && sum.weights[0] === 1 && !this.flat.has(sum.vars[0], 0 - sum.constant))
    );
  }

  private addLinear(sum: Sum, low: number, high: number, guards: Guards): void {
    const { flat } = this;
    const { vars, weights, constant } = sum;
    // Bounds are taken at once, since they decide how wide later helpers are.
    if (guards.guard === TRUE && vars.length === 1 && weights[0] === 1) {
      flat.setMin(vars[0], low - constant);
      flat.setMax(vars[0], high - constant);
    } else this.addGuarded(linearRow(sum, low - constant, high - constant, this.origin), guards);
  }

  private addClause(literals: Literal[], guards: Guards): void {
    this.addGuarded(literalRow(Kind.Clause, literals, this.origin), guards);
  }

  private addOpaque(
    constraint: Constraint,
    guards: Guards,
    consistency: Consistency | undefined,
    variables: readonly IntVar[],
  ): void {
    const source = new Source(constraint, consistency, variables);
    this.addGuarded(opaqueRow(source, source.variables.map(flatVariable), this.origin), guards);
  }

  private addGuarded(row: Row, { guard, counterGuard, defines }: Guards): void {
    this.add(withGuards(row, guard, counterGuard, defines));
  }
}
