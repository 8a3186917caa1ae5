// Which rows each variable is in, and which variables are decisions. The others follow from them: a defined variable
// by its row, and a slack, a time or a helper literal by all of its rows.
import { type Clock, FALSE, type Steps, TRUE, type Var } from '@tautline/core';
import type { Definitions } from './definitions';
import type { FlatModel } from './flat-model';
import { LiteralLists } from './literal-lists';
import { forEachVariable, Kind, type Row, ticksOf } from './rows';

/** A row with more undefined integers than this is a choice among them. */
const MOST_SLACKS = 2;

export class Incidence {
  readonly decisions: Var[] = [];
  /** By variable, halved. */
  readonly isDecision: Uint8Array;
  /** By row: the variables that follow it. */
  readonly followers: (Var[] | undefined)[];
  private lists!: LiteralLists;

  private constructor(
    readonly flat: FlatModel,
    readonly definitions: Definitions,
  ) {
    this.isDecision = new Uint8Array(flat.varEnd >> 1);
    this.followers = new Array(flat.rows.length).fill(undefined);
  }

  /** `named` are the decisions, if the user's search names any. */
  static *of(flat: FlatModel, definitions: Definitions, named: readonly Var[], clock: Clock): Steps<Incidence> {
    const incidence = new Incidence(flat, definitions);
    const { isDecision, decisions, followers } = incidence;
    const totals = new Set(flat.objective?.vars.length === 1 ? [definitions.rowOf(flat.objective.vars[0])] : []);
    const isOwn = (x: Var): boolean => definitions.rowOf(x) === undefined && !flat.isFixed(x);
    const pairs: number[] = [];
    for (const [place, row] of flat.rows.entries()) {
      forEachVariable(row, (x) => pairs.push(x >> 1, place));
      if (named.length === 0 && !totals.has(row)) {
        const hasSlacks =
          leavesSlack(row) && row.vars.filter((x) => isOwn(x) && !flat.isBoolean(x)).length <= MOST_SLACKS;
        // The last column of a table is most often its result. Other rows may show that it is a decision.
        const result = row.kind === Kind.Global && row.operator.name === 'table' ? row.vars.at(-1) : undefined;
        forEachVariable(row, (x) => {
          if (x !== result && isOwn(x) && (flat.isBoolean(x) || !hasSlacks)) isDecision[x >> 1] = 1;
        });
      }
      if (clock.spend(3 * ticksOf(row))) yield;
    }
    incidence.lists = new LiteralLists(flat.varEnd >> 1, pairs);
    for (const x of named) isDecision[x >> 1] = 1;
    const areAll = !isDecision.includes(1);
    for (let x = 2; x < flat.varEnd; x += 2) {
      const definition = definitions.rowOf(x);
      if (areAll && definition === undefined) isDecision[x >> 1] = 1;
      if (flat.isFixed(x)) isDecision[x >> 1] = 0;
      else if (isDecision[x >> 1] === 1) decisions.push(x);
      for (const place of flat.isFixed(x) ? [] : incidence.rowsOf(x)) {
        const row = flat.rows[place];
        if (row !== definition && (definition !== undefined || isDecision[x >> 1] === 1 || totals.has(row))) continue;
        if (followers[place]?.push(x) === undefined) followers[place] = [x];
      }
      if (clock.spend(20 + 2 * incidence.rowsOf(x).length)) yield;
    }
    return incidence;
  }

  /** The places of a variable's rows. */
  rowsOf(x: Var): Int32Array {
    const { first, items } = this.lists;
    return items.subarray(first[x >> 1], first[(x >> 1) + 1]);
  }
}

/** Whether a row only weighs its integers against each other. */
function leavesSlack(row: Row): boolean {
  if (row.kind !== Kind.Linear) return false;
  return row.low < row.high || row.guard === TRUE || (row.vars.length > 1 && row.counterGuard === FALSE);
}
