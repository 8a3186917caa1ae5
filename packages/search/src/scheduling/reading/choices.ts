// The modes of a task are the ways to decide what its presences, durations and demands are functions of: one literal
// of an exactly-one, the value of a small integer, a Boolean, or a few of those together.
import { type Literal, NONE, type Steps, signed, TRUE, type Var } from '@tautline/core';
import { forEachVariable, isEquation, Kind, type Row, rowHolds, type Terms } from '@tautline/flat';
import { derive } from './derive';
import type { Source } from './source';
import type { Times } from './times';

const DEEPEST = 4;
const MOST_OPTIONS = 1024;
/** Of several choices together: the ways that are looked at, and those that are kept. */
const MOST_COMBINATIONS = 4096;
const MOST_COMBINED_MODES = 128;
/** A longer exactly-one is a task's choice only if most of its literals are the task's. */
const MOST_SHARED_OPTIONS = 8;

/** In pairs: a variable, halved, and its value. */
export type Settings = number[];

interface Choice {
  /** What its variables are unless an option says otherwise. */
  readonly defaults: Settings;
  readonly options: readonly Settings[];
  /** The first task that it concerns, and its number as a tie if it concerns another. */
  readonly task: number;
  tie: number;
}

export interface TaskChoices {
  readonly choices: readonly Choice[];
  readonly defaults: Settings;
  /** By mode: the option of each choice, and all their settings. */
  readonly picks: readonly (readonly number[])[];
  readonly settings: readonly Settings[];
}

export function apply(settings: Settings, values: Float64Array): void {
  for (let k = 0; k < settings.length; k += 2) values[settings[k]] = settings[k + 1];
}

export class Choices {
  readonly tasks: TaskChoices[] = [];
  tieCount = 0;
  /** By variable, halved. */
  private readonly choiceOf: (Choice | undefined)[];
  /** Those of the mode that is being looked at, the fixed ones, and NaN for the others. */
  private readonly values: Float64Array;
  /** By variable: what `valuesIn` has last found. */
  private readonly latest: { readonly task: number; readonly values: number[] | undefined }[];
  private readonly groupCounts = new Map<Literal, number>();
  private readonly derived: number[] = [];

  private constructor(
    private readonly source: Source,
    private readonly times: Times,
  ) {
    const { flat } = source;
    this.choiceOf = new Array(flat.varEnd >> 1).fill(undefined);
    this.latest = new Array(flat.varEnd).fill(undefined);
    this.values = new Float64Array(flat.varEnd >> 1);
    for (let x = 0; x < flat.varEnd; x += 2) this.values[x >> 1] = flat.isFixed(x) ? flat.min(x) : Number.NaN;
  }

  static *of(source: Source, times: Times): Steps<Choices> {
    const choices = new Choices(source, times);
    for (let task = 0; task < times.tasks.length; task++) {
      choices.tasks.push(yield* choices.combine(choices.choicesFor(task)));
      if (source.clock.spend(100)) yield;
    }
    return choices;
  }

  /** A task whose mode may settle a variable, or NONE. */
  taskOf(x: Var, depth = 0): number {
    const row = this.definerOf(x);
    let task = this.choiceOf[x >> 1]?.task ?? NONE;
    if (task !== NONE || row === undefined || depth === DEEPEST || this.times.isTime(x)) return task;
    forEachVariable(row, (y) => {
      if (task === NONE && y >> 1 !== x >> 1) task = this.taskOf(y, depth + 1);
    });
    return task;
  }

  /** Lets `valueOf` speak of each mode of a task in turn. */
  forEachMode(task: number, visit: (mode: number) => void): void {
    const { defaults, settings } = this.tasks[task];
    const { values, derived } = this;
    for (let mode = 0; mode < settings.length; mode++) {
      apply(defaults, values);
      apply(settings[mode], values);
      visit(mode);
      while (derived.length > 0) values[derived.pop() as number] = Number.NaN;
    }
    for (let k = 0; k < defaults.length; k += 2) values[defaults[k]] = Number.NaN;
    this.source.clock.ticks += settings.length * (5 + (defaults.length >> 2));
  }

  /** NaN if the mode does not settle it. */
  valueOf(x: Var, depth = 0): number {
    const { values } = this;
    const row = Number.isNaN(values[x >> 1]) && depth < DEEPEST ? this.definerOf(x) : undefined;
    if (row !== undefined) {
      let isSettled = true;
      forEachVariable(row, (y) => {
        isSettled &&= y >> 1 === x >> 1 || !Number.isNaN(this.valueOf(y, depth + 1));
      });
      if (isSettled) this.derived.push(derive(row, x >> 1, values));
      this.source.clock.ticks += row.vars.length;
    }
    return signed(x, values[x >> 1]);
  }

  /** A variable's value in each mode of a task, if each settles it. */
  valuesIn(task: number, x: Var): readonly number[] | undefined {
    const known = this.latest[x];
    if (known?.task === task) return known.values;
    const found: number[] = [];
    this.forEachMode(task, () => found.push(this.valueOf(x)));
    this.latest[x] = { task, values: found.some(Number.isNaN) ? undefined : found };
    return this.latest[x].values;
  }

  /** Adds `factor` times some terms to a number for each mode of a task. Returns false if a mode does not settle them. */
  addTerms(task: number, { vars, weights }: Terms, factor: number, sums: number[]): boolean {
    return vars.every((x, k) => {
      const values = this.valuesIn(task, x);
      for (const [m, value] of values?.entries() ?? []) sums[m] += factor * weights[k] * value;
      return values !== undefined;
    });
  }

  /** By mode of a task: whether some literals are all true, if each mode settles them. */
  maskOf(task: number, literals: readonly Literal[]): boolean[] | undefined {
    if (literals.some((literal) => !this.source.flat.isFixed(literal) && this.taskOf(literal) === NONE))
      return undefined;
    const mask = this.tasks[task].settings.map(() => true);
    for (const literal of literals) {
      const values = this.valuesIn(task, literal & ~1);
      if (values === undefined) return undefined;
      for (let mode = 0; mode < mask.length; mode++) mask[mode] &&= values[mode] !== (literal & 1);
    }
    return mask;
  }

  /** The row that makes a variable a function of others that are no times. */
  private definerOf(x: Var): Row | undefined {
    const row = this.choiceOf[x >> 1] === undefined ? this.source.definitions.rowOf(x) : undefined;
    return row?.vars.some((y) => y >> 1 !== x >> 1 && this.times.isTime(y)) ? undefined : row;
  }

  private choicesFor(task: number): Choice[] {
    const { span, claims, start } = this.times.tasks[task];
    const roots = new Set<Var>();
    for (const { present } of claims) this.gather(present.x, roots, 0);
    for (const { duration } of claims) if (duration.x !== span) this.gather(duration.x, roots, 0);
    if (span !== NONE) this.gather(span, roots, 0);
    for (const { demand } of claims) this.gather(demand.x, roots, 0);
    if (claims.length === 0 && roots.size === 0) this.gatherPresence(start, roots);
    const found = new Set<Choice>();
    for (const x of roots) {
      const choice = this.choiceOf[x >> 1] ?? this.newChoice(x, task, roots);
      if (choice === undefined) continue;
      if (choice.task !== task && choice.tie === NONE) choice.tie = this.tieCount++;
      found.add(choice);
    }
    return [...found];
  }

  /** Adds the decisions that a variable follows from. */
  private gather(x: Var, roots: Set<Var>, depth: number): void {
    const { source, times } = this;
    const { flat } = source;
    if (flat.isFixed(x) || roots.has(x) || depth > DEEPEST) return;
    const row = this.definerOf(x);
    if (row !== undefined && groupSize(source, row) === 0) {
      forEachVariable(row, (y) => y >> 1 === x >> 1 || this.gather(y & ~1, roots, depth + 1));
      return;
    }
    const isDefined = row === undefined && !this.choiceOf[x >> 1] && source.definitions.rowOf(x) !== undefined;
    if (flat.isBoolean(x) && !times.isTime(x)) {
      if (!isDefined) roots.add(x);
      return;
    }
    // An integer that conditions bound, as modes do a length, follows those.
    let isBounded = false;
    source.forEachRow(x, (bound) => {
      if (bound.kind !== Kind.Linear || bound.vars.length !== 1 || bound.vars[0] >> 1 !== x >> 1) return;
      for (const { literals } of depth > 0 ? [] : source.casesOf(bound)) {
        if (literals.length !== 1 || source.definitions.rowOf(literals[0]) === bound) continue;
        this.gather(literals[0], roots, depth + 1);
        isBounded = true;
      }
    });
    if (!isBounded && !isDefined && !times.isTime(x)) roots.add(x);
  }

  /** A task without claims is taken to be optional if its links hang on a literal that is no other's. */
  private gatherPresence(start: Var, roots: Set<Var>): void {
    const { source } = this;
    source.forEachRow(start, (row) => {
      for (const { literals } of row.kind === Kind.Linear && roots.size === 0 ? source.casesOf(row) : []) {
        const free = literals.filter((x) => this.taskOf(x) === NONE && source.definitions.rowOf(x) === undefined);
        if (free.length === 1 && (free[0] & 1) === 0) roots.add(free[0]);
      }
    });
  }

  private newChoice(x: Var, task: number, roots: ReadonlySet<Var>): Choice | undefined {
    const { flat } = this.source;
    const set = (literal: Literal): Settings => [literal >> 1, 1 - (literal & 1)];
    const group = flat.isBoolean(x) && !this.isSharedPresence(x) ? this.groupOf(x, roots) : undefined;
    let defaults = [x >> 1, flat.min(x & ~1)];
    let options = [set(x), set(x ^ 1)];
    if (group !== undefined) {
      const literals = group.vars.filter((literal) => !flat.isFixed(literal) && !this.isSharedPresence(literal));
      defaults = literals.flatMap((literal) => set(literal ^ 1));
      options = literals.map(set);
      if (mayBeEmpty(group) || group.vars.some((literal) => this.isSharedPresence(literal))) options.push([]);
    } else if (!flat.isBoolean(x)) {
      if (flat.width(x) >= MOST_OPTIONS) return undefined;
      options = [];
      for (let value = flat.min(x & ~1); value <= flat.max(x & ~1); value++)
        if (flat.has(x & ~1, value)) options.push([x >> 1, value]);
    }
    const choice = { defaults, options, task, tie: NONE };
    for (let k = 0; k < defaults.length; k += 2) this.choiceOf[defaults[k]] = choice;
    return choice;
  }

  /** Whether a Boolean is false in several groups, as when the modes of each task of an order add up to its presence. */
  private isSharedPresence(x: Var): boolean {
    const { source, groupCounts } = this;
    if (!groupCounts.has(x | 1)) {
      let count = 0;
      source.forEachRow(x, (row) => {
        const isExact = row.kind === Kind.ExactlyOne || isEquation(row);
        if (isExact && groupSize(source, row) > 2 && row.vars.every((y) => (y === (x | 1)) === ((y & 1) === 1)))
          count++;
      });
      groupCounts.set(x | 1, count);
    }
    return (groupCounts.get(x | 1) as number) > 1;
  }

  /** Of the rows that let one literal of several be true, the one with most of a task's. */
  private groupOf(x: Var, roots: ReadonlySet<Var>): Row | undefined {
    const { source } = this;
    let best: Row | undefined;
    let most = 0;
    source.forEachRow(x, (row) => {
      const size = groupSize(source, row);
      const isTaken = (y: Var): boolean => this.choiceOf[y >> 1] !== undefined && !this.isSharedPresence(y);
      if (size === 0 || row.vars.some((y) => isTaken(y) || source.isTrue(y))) return;
      const own = row.vars.filter((y) => roots.has(y) || source.flat.isFixed(y)).length;
      const isExact = row.kind === Kind.ExactlyOne || isEquation(row);
      const isFit = isExact ? size <= MOST_SHARED_OPTIONS || 2 * own >= size : own === size;
      if (isFit && own + Number(isExact) / 2 > most) [best, most] = [row, own + Number(isExact) / 2];
    });
    return best;
  }

  private *combine(found: readonly Choice[]): Steps<TaskChoices> {
    const { source, values } = this;
    let count = 1;
    const choices = found.filter(({ options }) => {
      const fits = count * options.length <= MOST_COMBINATIONS;
      if (fits) count *= options.length;
      return fits;
    });
    const defaults = choices.flatMap((choice) => choice.defaults);
    const settingsOf = (pick: readonly number[]): Settings => choices.flatMap(({ options }, k) => options[pick[k]]);
    let picks: number[][] = [[]];
    for (const { options } of choices) picks = picks.flatMap((pick) => options.map((_, option) => [...pick, option]));
    if (choices.length > 1) {
      const rules = new Set<Row>();
      apply(defaults, values);
      for (let k = 0; k < defaults.length; k += 2) {
        source.forEachRow(2 * defaults[k], (row) => {
          let isOwn = row.vars.length <= defaults.length;
          if (isOwn) forEachVariable(row, (y) => (isOwn &&= !Number.isNaN(values[y >> 1])));
          if (isOwn) rules.add(row);
        });
      }
      const allowed: number[][] = [];
      for (const pick of picks) {
        apply(defaults, values);
        apply(settingsOf(pick), values);
        if ([...rules].every((row) => rowHolds(row, values))) allowed.push(pick);
        if (source.clock.spend(30 + 10 * rules.size)) yield;
      }
      for (let k = 0; k < defaults.length; k += 2) values[defaults[k]] = Number.NaN;
      const stride = Math.ceil(allowed.length / MOST_COMBINED_MODES);
      if (allowed.length > 0) picks = allowed.filter((_, k) => k % stride === 0);
    }
    return { choices, defaults, picks, settings: picks.map(settingsOf) };
  }
}

/** The length of a row that asks for exactly one of some literals, or at least or at most one; otherwise 0. */
function groupSize({ flat }: Source, row: Row): number {
  const { vars } = row;
  if (row.guard !== TRUE || vars.length > MOST_OPTIONS || row.kind > Kind.Linear) return 0;
  if (row.kind !== Kind.Linear) return vars.length;
  if (row.weights.some((weight) => weight !== 1) || !vars.every((x) => flat.isBoolean(x))) return 0;
  const one = 1 - vars.filter((x) => (x & 1) === 1).length;
  return row.low === one || row.high === one ? vars.length : 0;
}

function mayBeEmpty(row: Row): boolean {
  if (row.kind !== Kind.Linear) return row.kind === Kind.AtMostOne;
  return row.low <= 0 - row.vars.filter((x) => (x & 1) === 1).length;
}
