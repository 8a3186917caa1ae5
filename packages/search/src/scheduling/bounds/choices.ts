import { type Literal, NONE, TRUE } from '@tautline/core';
import { type FlatModel, isEquation, Kind, type Row } from '@tautline/flat';

/** Sets of literals of which exactly one is true, such as a task's modes. No literal is in two of them. */
export class Choices {
  readonly lists: Literal[][] = [];
  private readonly indices = new Map<Literal, number>();

  constructor(private readonly flat: FlatModel) {}

  read(row: Row): void {
    const { flat } = this;
    if (row.kind === Kind.ExactlyOne && row.guard === TRUE) {
      if (row.vars.every((x) => !flat.isFixed(x) || flat.min(x) + (x & 1) === 0)) this.add(row.vars);
    } else if (isEquation(row) && row.vars.every((x, i) => row.weights[i] === 1 && flat.isBoolean(x))) {
      const [least, most] = flat.rangeOf(row);
      if (row.low === least + 1) this.add(row.vars);
      else if (row.low === most - 1) this.add(row.vars.map((x) => x ^ 1));
    }
  }

  /** The choice that a literal is in, or NONE. */
  indexOf(literal: Literal): number {
    return this.indices.get(literal) ?? NONE;
  }

  /** The same, but a literal that is in none makes a choice with its negation if it can. */
  claim(literal: Literal): number {
    this.add([literal, literal ^ 1]);
    return this.indexOf(literal);
  }

  private add(literals: readonly Literal[]): void {
    const open = literals.filter((x) => !this.flat.isFixed(x));
    if (open.length === 0 || new Set(open).size < open.length || open.some((x) => this.indices.has(x))) return;
    for (const literal of open) this.indices.set(literal, this.lists.length);
    this.lists.push(open);
  }
}
