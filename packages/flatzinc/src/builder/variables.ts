import { Domain } from '@tautline/core';
import { BoolVar, type IntVar, type Model, type Operand } from '@tautline/model';
import { beyondLimit } from '../doubt';
import { MAX_INTEGER } from '../limits';
import { type IntSet, intersect, rangeSet } from '../reader/int-set';
import { isVariable, type Program, type Term, variableOf } from '../reader/program';
import type { Aliases } from './aliases';

/** The members of the set that lie within the limit on integers. */
const withinLimit = (set: IntSet): IntSet => intersect(set, rangeSet(-MAX_INTEGER, MAX_INTEGER));

export function toDomain(set: IntSet): Domain {
  const { min, max, values } = withinLimit(set);
  return values === undefined && min <= max ? Domain.range(min, max) : Domain.of(values ?? []);
}

/** What each FlatZinc variable is in the model: a number if it is fixed, else a variable or a view of one. */
export class Variables {
  hasEmptyDomain = false;
  private readonly operands: (Operand | undefined)[];
  private readonly roots: (IntVar | number)[];

  constructor(
    private readonly program: Program,
    private readonly aliases: Aliases,
    private readonly model: Model,
  ) {
    this.operands = new Array(program.domains.length).fill(undefined);
    this.roots = new Array(program.domains.length).fill(0);
  }

  declare(variable: number): void {
    const declared = this.program.domains[variable];
    if (declared.min <= declared.max && (declared.min > MAX_INTEGER || declared.max < -MAX_INTEGER)) {
      throw beyondLimit(this.program, variable);
    }
    if (this.aliases.rootOf(variable) === variable) this.roots[variable] = this.create(this.aliases.domains[variable]);
  }

  operand(term: Term): Operand {
    if (!isVariable(term)) return term;
    const variable = variableOf(term);
    this.operands[variable] ??= this.view(variable);
    return this.operands[variable];
  }

  /** The model's variable behind a term, or the number that its class is fixed to. */
  root(term: Term): IntVar | number {
    return isVariable(term) ? this.roots[this.aliases.rootOf(variableOf(term))] : term;
  }

  private create(allowed: IntSet): IntVar | number {
    const { min, max, values } = withinLimit(allowed);
    if (min > max) this.hasEmptyDomain = true;
    if (min >= max) return min > max ? 0 : min;
    if (min === 0 && max === 1) return this.model.bool();
    return values === undefined ? this.model.int(min, max) : this.model.int(values);
  }

  private view(variable: number): Operand {
    const root = this.roots[this.aliases.rootOf(variable)];
    const sign = this.aliases.signs[variable];
    const offset = this.aliases.offsets[variable];
    if (typeof root === 'number') return sign * root + offset + 0;
    if (sign === -1 && offset === 1 && root instanceof BoolVar) return root.not();
    const signed = sign === 1 ? root : root.neg();
    return offset === 0 ? signed : signed.plus(offset);
  }
}
