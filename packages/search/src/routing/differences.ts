// Reads rows as differences that hold where an arc is taken, whether they name the arc by a condition, by a large
// weight on its literal, or by an `element` over the successor.
import {
  append,
  type Clock,
  FALSE,
  type Literal,
  NONE,
  ONE,
  type Steps,
  signed,
  TRUE,
  threshold,
  type Var,
} from '@tautline/core';
import { type Definitions, isEquation, Kind, type Row, type Terms, ticksOf } from '@tautline/flat';
import type { ArcTerm, ArcTerms, Selection } from './arc-terms';
import { isCall } from './circuits';
import type { RowIndex } from './row-index';

const LONGEST_ROW = 6;
const LONGEST_IMPLICATION = 2;

/** The sum of `vars`, of the item that a selection picks and of some arc terms is at most `limit`. */
export interface Difference {
  readonly choice: number;
  /** It holds for the arcs that make all of these true. */
  readonly conditions: readonly Literal[];
  readonly vars: readonly Var[];
  readonly selection: Selection | undefined;
  /** 1 if the item counts negatively. */
  readonly sign: number;
  readonly terms: Terms;
  readonly limit: number;
}

/** Is told that a + b <= limit on an arc. Either may be NONE. With a selection, a is the tail's and b the head's. */
export type ArcVisitor = (tail: number, head: number, a: Var, b: Var, limit: number) => void;

export class Differences {
  readonly all: Difference[] = [];
  /** By literal that no arc decides: lists of literals that together imply it. */
  private readonly causes = new Map<Literal, Literal[][]>();
  /** By variable, halved: the selection that it is only the result of. */
  private readonly selected = new Map<number, Selection>();

  constructor(
    private readonly index: RowIndex,
    private readonly definitions: Definitions,
    private readonly arcs: ArcTerms,
    private readonly clock: Clock,
  ) {}

  *read(): Steps {
    const { index, clock, selected } = this;
    for (const selection of this.arcs.selections) {
      const { choice, row } = selection;
      const x = row.vars[row.vars.length - 1];
      const offset = row.offsets[row.vars.length - 1];
      const isKnown = x === ONE || this.arcs.termOf(x)?.choice === choice;
      const isHelper = !isKnown && !index.isItem[x >> 1] && index.rowsOf(x).length > 0 && !selected.has(x >> 1);
      if (isHelper) selected.set(x >> 1, selection);
      for (let sign = 0; sign < 2 && !isHelper; sign++) {
        const result = x === ONE ? [] : [x ^ sign ^ 1];
        const terms = { vars: isKnown ? result : [], weights: [1] };
        const limit = signed(sign, offset + Number(x === ONE));
        this.all.push({ choice, conditions: [], vars: isKnown ? [] : result, selection, sign, terms, limit });
      }
    }
    for (const row of index.flat.rows) {
      if (row.kind === Kind.Clause && row.vars.length <= LONGEST_ROW) this.noteCauses(row);
      if (clock.spend(row.kind === Kind.Clause ? ticksOf(row) : 1)) yield;
    }
    for (const row of index.flat.rows) {
      if (row.vars.length > LONGEST_ROW) continue;
      if (isCall(row, 'max')) this.readMaximum(row.vars, row.offsets);
      else if (row.kind === Kind.Linear) {
        const { low, high } = row;
        for (const conditions of this.conditionsFor(row.guard, LONGEST_IMPLICATION)) {
          this.add(conditions, row, 0, high);
          this.add(conditions, row, 1, 0 - low);
        }
        for (const conditions of low === high ? [] : this.conditionsFor(row.counterGuard, LONGEST_IMPLICATION)) {
          this.add(conditions, row, Number(high < Infinity), high < Infinity ? -1 - high : low - 1);
        }
      }
      if (clock.spend(3 * ticksOf(row))) yield;
    }
  }

  isSelected(x: Var): boolean {
    return this.selected.has(x >> 1);
  }

  /** Visits the arcs on which a difference holds; that of a node to itself only for a bound. Returns the ticks that this took. */
  visit({ choice, conditions, vars, selection, sign, terms, limit }: Difference, visitor: ArcVisitor): number {
    const { arcs } = this;
    const { size } = arcs;
    const near = choice % size;
    const guards = conditions.map((literal) => arcs.termOf(literal) as ArcTerm);
    const columns = terms.vars.map((x) => arcs.termOf(x) as ArcTerm);
    const only = guards.find(({ literal }, i) => literal === conditions[i])?.only;
    const [first, end] = only === undefined ? [0, size] : [only, only + 1];
    const own = vars[0] ?? NONE;
    for (let far = first; far < end; far++) {
      let holds =
        (far !== near || (selection === undefined && vars.length === 1)) &&
        arcs.isAllowed[arcs.arcOf(choice, far)] === 1;
      for (let i = 0; i < guards.length; i++)
        holds &&= arcs.valueAt(guards[i], conditions[i], far) >= threshold(conditions[i]);
      if (!holds) continue;
      let left = limit;
      let other = vars[1] ?? NONE;
      for (let i = 0; i < columns.length; i++) left -= terms.weights[i] * arcs.valueAt(columns[i], terms.vars[i], far);
      if (selection !== undefined) {
        const place = selection.places[far];
        const item = selection.row.vars[place];
        left -= signed(sign, selection.row.offsets[place] + Number(item === ONE));
        other = item === ONE ? NONE : item ^ sign;
      }
      // No dimension can hold a rule between two numbers.
      if (own === NONE && other === NONE && left < 0) arcs.isAllowed[arcs.arcOf(choice, far)] = 0;
      else if (choice < size) visitor(near, far, own, other, left);
      else visitor(far, near, other, own, left);
    }
    return 20 + 3 * (end - first);
  }

  private noteCauses({ vars, guard, counterGuard }: Row): void {
    const note = (literal: Literal, causes: Literal[]): void => {
      append(this.causes, literal, causes);
    };
    const cases = guard === FALSE ? [] : guard === TRUE ? vars : [...vars, guard ^ 1];
    const open = cases.filter((literal) => this.arcs.termOf(literal) === undefined);
    for (const literal of open.length === 1 || cases.length === 2 ? open : []) {
      const others = cases.filter((other) => other !== literal).map((other) => other ^ 1);
      note(literal, others);
    }
    for (const literal of counterGuard === FALSE ? [] : vars) note(literal ^ 1, [counterGuard]);
  }

  /** Lists of literals that arcs decide, each of which implies `literal`. */
  private conditionsFor(literal: Literal, depth: number): Literal[][] {
    if (literal <= FALSE) return literal === TRUE ? [[]] : [];
    if (this.arcs.termOf(literal) !== undefined) return [[literal]];
    const causes = depth === 0 ? [] : (this.causes.get(literal) ?? []);
    this.clock.ticks += 4 * causes.length;
    return causes.flatMap((all) => (all.length === 1 ? this.conditionsFor(all[0], depth - 1) : [all]));
  }

  /** A maximum is at least each operand, which may stand for a sum with an arc term. */
  private readMaximum(vars: readonly Var[], offsets: readonly number[]): void {
    const last = vars.length - 1;
    for (let i = 0; i < last; i++) {
      const limit = offsets[last] - offsets[i];
      const row = this.definitions.rowOf(vars[i]);
      const own = row?.vars.find((x) => x >> 1 === vars[i] >> 1);
      if (row === undefined || own === undefined || !isEquation(row) || this.arcs.termOf(own) !== undefined) {
        this.add([], { vars: [vars[i], vars[last] ^ 1], weights: [1, 1] }, 0, limit);
      } else {
        const sign = Number(own === vars[i]);
        const opened = row.vars.map((x) => (x === own ? vars[last] ^ 1 : x ^ sign));
        this.add([], { vars: opened, weights: row.weights }, 0, limit + signed(sign, row.low));
      }
    }
  }

  /** Takes row <= limit, with `flip` applied to its variables. Those that do not fit count with their least value. */
  private add(given: readonly Literal[], row: Terms, flip: number, givenLimit: number): void {
    if (givenLimit === Infinity) return;
    const { arcs, index } = this;
    const terms: Terms = { vars: [], weights: [] };
    const vars: Var[] = [];
    const choices = given.map((literal) => arcs.termOf(literal)?.choice);
    let [conditions, limit, sign] = [given, givenLimit, 0];
    let selection: Selection | undefined;
    for (const [i, weight] of row.weights.entries()) {
      const x = row.vars[i] ^ flip;
      const term = arcs.termOf(x);
      if (term !== undefined) {
        choices.push(term.choice);
        terms.vars.push(x);
        terms.weights.push(weight);
        if (term.literal === x && given.length === 0) conditions = [x];
      } else if (weight !== 1 || x <= FALSE) limit -= weight * index.flat.min(x);
      else if (selection === undefined && this.isSelected(x)) {
        selection = this.selected.get(x >> 1) as Selection;
        const { vars: operands, offsets } = selection.row;
        sign = x ^ operands[operands.length - 1];
        limit += signed(sign, offsets[operands.length - 1]);
        choices.push(selection.choice);
      } else vars.push(x);
    }
    const [choice] = choices;
    if (choice === undefined || choices.some((other) => other !== choice)) return;
    // A slack is named by fewer rows than a time is.
    vars.sort((a, b) => index.uses[b >> 1] - index.uses[a >> 1]);
    for (const slack of vars.splice(selection === undefined ? 2 : 1)) limit -= index.flat.min(slack);
    if (vars.length > 0 || selection) this.all.push({ choice, conditions, vars, selection, sign, terms, limit });
  }
}
