import { FALSE, type Literal, MAX_VALUE, NONE, ONE, type Range, TRUE, type Var } from '@tautline/core';
import {
  callRow,
  EXACT,
  type FlatModel,
  type FunctionOperator,
  type FunctionRow,
  Kind,
  linearRow,
  type Row,
  type Sum,
  SumBuilder,
  type View,
  viewOfLiteral,
} from '@tautline/flat';
import { LinearForm } from '../expressions/linear-form';
import { Condition, IntVar, type Operand, type Term } from '../expressions/nodes';
import { SUM } from '../expressions/operators/sum';

/** Thrown where a value could pass 10^15 or a nest is too deep. The constraint around it then stays opaque. */
export const BEYOND_FLAT = Symbol('beyond the flat model');

/** What the flattening of terms needs from that of constraints. */
export interface Host {
  readonly flat: FlatModel;
  readonly origin: number;
  literal(constraint: Operand): Literal;
  add(row: Row): void;
  /** Does some work one level further down a nest. */
  nested<Result>(work: () => Result): Result;
}

/** The flat variable of a model's variable. */
export function flatVariable({ index }: IntVar): Var {
  return 2 * index + 2;
}

/** Turns terms into sums and views, with a defined variable for each function. They must be defined wherever used. */
export class Terms {
  private readonly known = new Map<Term, View>();
  private readonly valueLiterals = new Map<Var, Map<number, Literal>>();
  private readonly builder: SumBuilder;

  constructor(private readonly host: Host) {
    this.builder = new SumBuilder(host.flat);
  }

  /** Whether an operand is a function that has no variable yet, and is not better read as a sum. */
  isNewFunction(operand: Operand): boolean {
    if (typeof operand === 'number' || operand instanceof IntVar || operand instanceof Condition) return false;
    return (operand as Term).operator !== SUM && !isTally(operand) && !this.known.has(operand as Term);
  }

  view(operand: Operand): View {
    if (typeof operand === 'number') return { x: ONE, offset: operand - 1 };
    if (operand instanceof IntVar) return { x: flatVariable(operand), offset: 0 };
    if (operand instanceof Condition) return viewOfLiteral(this.host.literal(operand));
    const term = operand as Term;
    const view =
      this.known.get(term) ??
      this.host.nested(() =>
        this.isNewFunction(term) ? this.define(term) : this.viewOfSum(this.sum(new LinearForm(term))),
      );
    this.known.set(term, view);
    return view;
  }

  sum({ atoms, weights, constant }: LinearForm): Sum {
    const { builder } = this;
    // The builder is shared, so the atoms are flattened before it is begun.
    const parts = atoms.map((atom) => (atom instanceof IntVar ? null : this.partsOf(atom)));
    builder.addConstant(constant);
    for (let i = 0; i < atoms.length; i++) {
      const views = parts[i];
      if (views === null) builder.add(flatVariable(atoms[i] as IntVar), weights[i]);
      else for (const { x, offset } of views) builder.add(x, weights[i], offset);
    }
    const sum = builder.take();
    if (sum.bulk > EXACT) throw BEYOND_FLAT;
    return sum;
  }

  /** Gives a function the view `result`, or else a new variable. */
  define(term: Term, result?: View): View {
    const { host } = this;
    const { flat } = host;
    const views = term.operands.map((operand) => this.view(operand));
    let view = result;
    if (view === undefined) {
      const ranges = views.map(({ x, offset }): Range => [flat.min(x) + offset, flat.max(x) + offset]);
      view = { x: this.newVar(term.operator.range(ranges, term.data)), offset: 0 };
    }
    views.push(view);
    const row = callRow<FunctionRow>(Kind.Function, term.operator as FunctionOperator, term.data, views, host.origin);
    row.defines = view.x & ~1;
    host.add(row);
    this.known.set(term, view);
    return view;
  }

  /** The literal "x = value". */
  valueLiteral(x: Var, value: number): Literal {
    const { host } = this;
    const { flat } = host;
    if ((x & 1) === 1) return this.valueLiteral(x ^ 1, 0 - value);
    if (!flat.has(x, value)) return FALSE;
    if (flat.isFixed(x)) return TRUE;
    if (flat.isBoolean(x)) return x ^ (1 - value);
    const literals = this.valueLiterals.get(x) ?? new Map<number, Literal>();
    this.valueLiterals.set(x, literals);
    let literal = literals.get(value) ?? NONE;
    if (literal === NONE) {
      const row = linearRow({ vars: [x], weights: [1] }, value, value, host.origin);
      literal = row.guard = row.defines = flat.newVar(0, 1);
      row.counterGuard = literal ^ 1;
      host.add(row);
      literals.set(value, literal);
    }
    return literal;
  }

  /** The views that an atom is the sum of. */
  private partsOf(atom: Operand): View[] {
    if (!isTally(atom)) return [this.view(atom)];
    const { operands } = atom as Term;
    const wanted = operands[operands.length - 1] as number;
    return operands.slice(0, -1).map((entry) => {
      const { x, offset } = this.view(entry);
      return viewOfLiteral(this.valueLiteral(x, wanted - offset));
    });
  }

  private viewOfSum(sum: Sum): View {
    const { host } = this;
    const { vars, weights, constant } = sum;
    if (sum.reach > EXACT) throw BEYOND_FLAT;
    const [least, most] = host.flat.rangeOf(sum);
    checkRange([least + constant, most + constant]);
    if (vars.length === 0) return { x: ONE, offset: constant - 1 };
    if (vars.length === 1 && weights[0] === 1) return { x: vars[0], offset: constant };
    const x = this.newVar([least + constant, most + constant]);
    const row = linearRow(
      { vars: [...vars, x ^ 1], weights: [...weights, 1] },
      0 - constant,
      0 - constant,
      host.origin,
    );
    row.defines = x;
    host.add(row);
    return { x, offset: 0 };
  }

  private newVar(range: Range): Var {
    checkRange(range);
    return this.host.flat.newVar(range[0], range[1]);
  }
}

function checkRange([min, max]: Range): void {
  if (!(-MAX_VALUE <= min && min <= max && max <= MAX_VALUE)) throw BEYOND_FLAT;
}

/** Whether an operand counts a number in a list, which is a sum of value literals. */
function isTally(operand: Operand): boolean {
  const { operator, operands } = operand as Partial<Term>;
  return operator?.name === 'count' && typeof operands?.at(-1) === 'number';
}
