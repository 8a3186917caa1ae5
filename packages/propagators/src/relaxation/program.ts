// The exact rows of a relaxation, and the simplex that holds a rounded copy of those that matter now. A row enters
// when the simplex's point violates it, and leaves when it has long been slack.
import { NONE, type Store, type Var } from '@tautline/core';
import { LinearProgram } from '@tautline/lp';

/** A value this close to an integer is taken for it, and a row violated by less is taken to hold. */
export const TOLERANCE = 1e-6;
/** A row leaves after so many solves with a basic slack. */
const LONGEST_IDLE = 12;
const LEAST_ENTERING = 200;

export function fractionality(value: number): number {
  return Math.abs(value - Math.round(value));
}

/** low <= the sum of `coefficients[k]` times column `columns[k]` <= high, in integers. */
export interface RowData {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly low: number;
  readonly high: number;
}

/** An integer from `min` to `max`: an unsigned variable of the store, or with NONE one that the rows alone know. */
export interface Column {
  readonly x: Var;
  readonly min: number;
  readonly max: number;
  readonly cost: number;
}

export class Row implements RowData {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly low: number;
  readonly high: number;
  /** Bounds its coefficients, its sides and its sum together. */
  readonly reach: number;
  readonly norm: number;
  /** Its number in the simplex, or NONE. */
  place = NONE;
  /** The last solve in which it was tight. */
  usedAt = 0;

  constructor(
    { columns, coefficients, low, high }: RowData,
    { least, most }: Program,
    readonly isCut: boolean,
  ) {
    this.columns = columns;
    this.coefficients = coefficients;
    this.low = low;
    this.high = high;
    let reach = Math.max(low === -Infinity ? 0 : Math.abs(low), high === Infinity ? 0 : Math.abs(high));
    let squares = 0;
    for (let k = 0; k < columns.length; k++) {
      reach += Math.abs(coefficients[k]) * Math.max(1, most[columns[k]], -least[columns[k]]);
      squares += coefficients[k] * coefficients[k];
    }
    this.reach = reach;
    this.norm = Math.sqrt(squares) || 1;
  }

  get isActive(): boolean {
    return this.place !== NONE;
  }

  activityAt(point: Float64Array): number {
    const { columns, coefficients } = this;
    let activity = 0;
    for (let k = 0; k < columns.length; k++) activity += coefficients[k] * point[columns[k]];
    return activity;
  }

  /** How far a point lies outside it. */
  efficacyAt(point: Float64Array): number {
    const activity = this.activityAt(point);
    return Math.max(activity - this.high, this.low - activity) / this.norm;
  }
}

/** The objective is at least `constant` plus the columns' costs. */
export class Program {
  readonly simplex = new LinearProgram();
  readonly vars: Int32Array;
  readonly costs: Float64Array;
  /** The bounds of each column in all of the search, and in its present node. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The simplex's last optimum. */
  readonly point: Float64Array;
  /** The rows in the simplex, by their numbers there, and the others. */
  readonly active: (Row | undefined)[] = [];
  waiting: Row[] = [];
  readonly columnOf = new Map<Var, number>();
  /** Work outside the simplex that has not been counted yet. */
  ticks = 0;
  private solves = 0;

  constructor(
    readonly size: number,
    readonly objective: Var,
    readonly constant: number,
  ) {
    this.vars = new Int32Array(size);
    [this.costs, this.least, this.most, this.lower, this.upper, this.point] = Array.from(
      { length: 6 },
      () => new Float64Array(size),
    );
  }

  /** Gives the next column its data. */
  declare({ x, min, max, cost }: Column): void {
    const j = this.simplex.addColumn(min, max, cost);
    this.vars[j] = x;
    this.costs[j] = cost;
    this.least[j] = this.lower[j] = this.point[j] = min;
    this.most[j] = this.upper[j] = max;
    if (x !== NONE) this.columnOf.set(x, j);
  }

  /** Its `reach` must be at most 2^52. An equation is in the simplex for good. */
  add(row: Row, isActive: boolean): void {
    if (isActive) this.activate(row);
    else this.waiting.push(row);
  }

  get rows(): Row[] {
    return this.active.filter((row) => row !== undefined).concat(this.waiting);
  }

  /** Reads the store's bounds. Returns false if the last optimum is surely still one. */
  takeBounds(store: Store): boolean {
    const { vars, lower, upper, point, objective } = this;
    let isStale = false;
    for (let j = 0; j < vars.length; j++) {
      const x = vars[j];
      if (x === NONE) continue;
      const min = store.min(x);
      const max = store.max(x);
      if (min === lower[j] && max === upper[j]) continue;
      // The objective's own bounds would hide the rows that raise it.
      const isObjective = x >> 1 === objective >> 1;
      isStale ||=
        !isObjective && (min < lower[j] || max > upper[j] || point[j] < min - TOLERANCE || point[j] > max + TOLERANCE);
      lower[j] = min;
      upper[j] = max;
      if (!isObjective) this.simplex.setBounds(j, min, max);
      this.ticks += 3;
    }
    this.ticks += vars.length >> 2;
    return isStale;
  }

  /** After an optimum: reads it, and moves rows in and out. Returns whether any came in. */
  takePoint(): boolean {
    const { simplex, point, waiting } = this;
    for (let j = 0; j < point.length; j++) point[j] = simplex.value(j);
    this.ticks += point.length >> 1;
    if (++this.solves % (LONGEST_IDLE >> 2) === 0) this.dropIdleRows(LONGEST_IDLE);
    const violated: [number, Row][] = [];
    for (let i = 0; i < waiting.length; i++) {
      const efficacy = waiting[i].efficacyAt(point);
      if (efficacy > TOLERANCE) violated.push([efficacy, waiting[i]]);
      this.ticks += 1 + (waiting[i].columns.length >> 2);
    }
    if (violated.length === 0) return false;
    const room = Math.max(LEAST_ENTERING, simplex.rowCount);
    if (violated.length > room) violated.sort((a, b) => b[0] - a[0]).length = room;
    for (const [, row] of violated) this.activate(row);
    this.waiting = waiting.filter(({ place }) => place === NONE);
    this.ticks += waiting.length >> 1;
    return true;
  }

  /** At the base level, after `takeBounds`: the node's bounds hold for good. */
  narrow(): void {
    this.least.set(this.lower);
    this.most.set(this.upper);
  }

  /** Straight after an optimum: forgets the cuts that are not tight. */
  dropSlackCuts(): void {
    this.dropIdleRows(0);
    this.forgetCuts(-1);
  }

  /** Forgets the waiting cuts that have not been tight for some solves. */
  forgetCuts(solves: number): void {
    this.waiting = this.waiting.filter(({ isCut, usedAt }) => !isCut || usedAt + solves >= this.solves);
  }

  private activate(row: Row): void {
    row.place = this.simplex.addRow(row.columns, row.coefficients, row.low, row.high);
    row.usedAt = this.solves;
    this.active[row.place] = row;
    this.ticks += 30 + 4 * row.columns.length;
  }

  private dropIdleRows(patience: number): void {
    const { simplex, active, solves } = this;
    const idle: number[] = [];
    for (let place = 0; place < active.length; place++) {
      const row = active[place];
      if (row === undefined || row.low === row.high) continue;
      if (!simplex.isSlackBasic(place)) row.usedAt = solves;
      else if (row.usedAt + patience <= solves) idle.push(place);
    }
    this.ticks += active.length;
    // Taking rows out costs a factorisation.
    if (patience > 0 && 8 * idle.length <= simplex.rowCount) return;
    simplex.removeRows(idle);
    for (const place of idle) {
      const row = active[place] as Row;
      row.place = NONE;
      active[place] = undefined;
      this.waiting.push(row);
    }
  }
}
