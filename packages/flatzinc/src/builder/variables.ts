import { Domain } from '@tautline/core';
import { Condition, type Constraint, IntVar, type Model, NOT, type Operand } from '@tautline/model';
import { MAX_INTEGER } from '../limits';
import { beyondLimit } from '../overflow-check';
import { type IntSet, mapSet, rangeSet, runsOf, withinLimit } from '../reader/int-set';
import { isVariable, type Program, type Term, variableOf } from '../reader/program';
import type { Aliases } from './aliases';
import { isConstraint } from './operands';

/** Many variables and constraints may name one set. */
const domains = /* @__PURE__ */ new WeakMap<IntSet, Domain>();

export function toDomain(set: IntSet): Domain {
  const domain = domains.get(set) ?? Domain.ofRanges(runsOf(withinLimit(set)));
  if (set.edges !== undefined) domains.set(set, domain);
  return domain;
}

/** What each FlatZinc variable is in the model: a number, a variable, a comparison, or a view of one of these. */
export class Variables {
  hasEmptyDomain = false;
  /** A root's entry is made when it is declared or defined, any other when it is first used. */
  private readonly operands: (Operand | undefined)[];
  /** By `IntVar.index`. */
  private readonly negations: (Constraint | undefined)[];

  constructor(
    private readonly program: Program,
    private readonly aliases: Aliases,
    private readonly model: Model,
    private readonly isNamed: boolean,
  ) {
    this.operands = new Array(program.domains.length).fill(undefined);
    this.negations = new Array(program.domains.length).fill(undefined);
  }

  declare(variable: number): void {
    const declared = this.program.domains[variable];
    if (declared.min <= declared.max && (declared.min > MAX_INTEGER || declared.max < -MAX_INTEGER)) {
      throw beyondLimit(this.program, variable);
    }
    if (this.aliases.rootOf(variable) === variable) this.operands[variable] = this.create(variable);
  }

  /** Lets a constraint stand for a Boolean whose root was not declared. */
  define(term: Term, meaning: Constraint): void {
    const variable = variableOf(term);
    const root = this.aliases.rootOf(variable);
    this.operands[root] = this.aliases.signOf(variable) === 1 ? meaning : meaning.not();
    this.operands[variable] = meaning;
  }

  operand(term: Term): Operand {
    if (!isVariable(term)) return term;
    const variable = variableOf(term);
    this.operands[variable] ??= this.view(variable);
    return this.operands[variable];
  }

  /** One node for all negations of a variable, and none for a double negation. */
  negation(literal: Constraint): Constraint {
    if (literal instanceof Condition && literal.operator === NOT) return literal.operands[0] as Constraint;
    if (!(literal instanceof IntVar)) return literal.not();
    this.negations[literal.index] ??= literal.not();
    return this.negations[literal.index] as Constraint;
  }

  /** The values that a term may take, by the declarations. */
  valuesOf(term: Term): IntSet {
    if (!isVariable(term)) return rangeSet(term, term);
    const { aliases } = this;
    const variable = variableOf(term);
    return mapSet(aliases.domains[aliases.rootOf(variable)], aliases.signOf(variable), aliases.offsetOf(variable));
  }

  /** The model's variables behind the terms, each once. */
  behind(terms: readonly Term[]): IntVar[] {
    const isBehind = new Uint8Array(this.model.variables.length);
    for (const term of terms) {
      const root = isVariable(term) ? this.rootOperand(variableOf(term)) : term;
      if (root instanceof IntVar) isBehind[root.index] = 1;
    }
    return this.model.variables.filter(({ index }) => isBehind[index] === 1);
  }

  /** Whether each term is a constant or rests on a variable of its own. */
  areIndependent(terms: readonly Term[]): boolean {
    const roots = terms.filter(isVariable).map((term) => this.rootOperand(variableOf(term)));
    const open = roots.filter((root) => typeof root !== 'number');
    return open.every((root) => root instanceof IntVar) && new Set(open).size === open.length;
  }

  hint(term: Term, value: number): void {
    const variable = variableOf(term);
    const root = this.rootOperand(variable);
    const rootValue = this.aliases.signOf(variable) * (value - this.aliases.offsetOf(variable)) + 0;
    if (root instanceof IntVar && root.domain.has(rootValue)) this.model.hint(root, rootValue);
  }

  private rootOperand(variable: number): Operand {
    return this.operands[this.aliases.rootOf(variable)] as Operand;
  }

  private create(root: number): IntVar | number {
    const set = this.aliases.domains[root];
    const { min, max, edges } = set;
    if (min > max) this.hasEmptyDomain = true;
    if (min >= max) return min > max ? 0 : min;
    const name = this.isNamed ? this.program.nameOf(root) : undefined;
    if (min === 0 && max === 1) return this.model.bool(name);
    return edges === undefined ? this.model.int(min, max, name) : this.model.int(toDomain(set), name);
  }

  private view(variable: number): Operand {
    const root = this.rootOperand(variable);
    const sign = this.aliases.signOf(variable);
    const offset = this.aliases.offsetOf(variable);
    if (typeof root === 'number') return sign * root + offset + 0;
    if (sign === -1 && offset === 1 && isConstraint(root)) return this.negation(root);
    const signed = sign === 1 ? root : root.neg();
    return offset === 0 ? signed : signed.plus(offset);
  }
}
