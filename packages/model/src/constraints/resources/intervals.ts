import { describeValue, type Literal, TRUE, type Var } from '@tautline/core';
import { type Instant, type Task, Tasks, UnitTriple } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { Expr, expressionOf, type Operand } from '../../expressions/nodes';
import { checkConstraint, checkList, checkOperand } from '../../expressions/operands';
import type { Steps } from '../../expressions/steps';
import { postAtMostZero } from '../linear/post';
import { and } from '../logic/connectives';

type Check = (value: unknown, place: string) => Operand;

/** A duration, demand or side: any expression, or a number from 0 up. */
export function checkSize(value: unknown, place: string): Operand {
  const size = checkOperand(value, place);
  if (typeof size === 'number' && size < 0) throw new RangeError(`${place} must not be negative, but is ${size}`);
  return size;
}

export function checkPresence(value: unknown, place: string): Operand {
  if (value === undefined) return 1;
  return value === 0 || value === 1 ? value + 0 : checkConstraint(value, place);
}

export function checkStrict(value: unknown, place: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? false;
  throw new TypeError(`The option strict of ${place} must be true or false, but is ${describeValue(value)}`);
}

/** The fields of each record in a list, checked, as one flat list of operands. */
export function flatten(list: unknown, place: string, fields: Readonly<Record<string, Check>>): Operand[] {
  const names = Object.keys(fields);
  const records = checkList(list, place, (item, itemPlace) => {
    if (typeof item !== 'object' || item === null || Array.isArray(item) || item instanceof Expr) {
      const found = item instanceof Expr ? `the expression ${item}` : describeValue(item);
      throw new TypeError(`${itemPlace} must be an object with { ${names.join(', ')} }, but is ${found}`);
    }
    return names.map((name) => {
      const value = (item as Record<string, unknown>)[name];
      if (value === undefined && fields[name] !== checkPresence) throw new TypeError(`${itemPlace} has no ${name}`);
      return fields[name](value, `${itemPlace}: its ${name}`);
    });
  });
  return records.flat();
}

/** A flat list cut back into records of `width` items. What is left over is dropped. */
export function recordsOf<T>(items: readonly T[], width: number): T[][] {
  return Array.from({ length: Math.floor(items.length / width) }, (_, i) => items.slice(i * width, (i + 1) * width));
}

/** Posts that a size is at least `least` where the guard and `present` are true. */
export function requireSize(compiler: Compiler, size: Operand, present: Literal, guard: Literal, least = 0): void {
  const { x, offset } = compiler.view(size);
  if (compiler.engine.min(x) + offset >= least) return;
  compiler.builder.orAtLeast(x, least - offset);
  compiler.clause([present ^ 1, guard ^ 1]);
}

/** A literal that says that something is present and that each of the sizes is above 0. */
export function takesRoom(compiler: Compiler, present: Operand, sizes: readonly Operand[]): Literal {
  const doubtful = sizes.filter((size) => compiler.range(size)[0] <= 0);
  if (doubtful.length === 0) return compiler.literal(present);
  if (present === 0 || doubtful.some((size) => compiler.range(size)[1] <= 0)) return TRUE ^ 1;
  const conditions = doubtful.map((size) => expressionOf(size).gt(0));
  return compiler.literal(and(present === 1 ? conditions : [checkConstraint(present, 'present'), ...conditions]));
}

/** A task over the engine's variables. Resources that share a start and a duration share the end too. */
export function compileTask(compiler: Compiler, start: Operand, duration: Operand, present: Literal): Task {
  const { engine } = compiler;
  compiler.spend(100);
  const from = compiler.view(start);
  const length = compiler.variable(duration);
  if (engine.isFixed(length)) {
    return { start: from, end: { x: from.x, offset: from.offset + engine.min(length) }, duration: length, present };
  }
  const ends = compiler.singleton(compileTask, () => new Map<string, Instant>());
  const key = `${from.x} ${from.offset} ${length}`;
  let end = ends.get(key);
  if (end === undefined) {
    end = statedEnd(compiler, from, length) ?? compiler.view(expressionOf(start).plus(duration));
    compiler.remember(ends, key, end);
    // Implied, but as a difference it lets cycles be seen.
    postOrdered(compiler, from, end, engine.min(length), TRUE);
  }
  return { start: from, end, duration: length, present };
}

/** The end that an equation of the model gives a task already. What search learned of a second would not carry over. */
function statedEnd(compiler: Compiler, start: Instant, length: Var): Instant | undefined {
  const { propagators } = compiler.engine;
  const { sums, read } = compiler.singleton(statedEnd, () => ({ sums: new Map<string, Instant>(), read: [0] }));
  const keyOf = (x: Var, y: Var): string => `${Math.min(x, y)} ${Math.max(x, y)}`;
  for (const equation of propagators.slice(read[read.length - 1])) {
    if (!(equation instanceof UnitTriple)) continue;
    const { vars, total } = equation;
    vars.forEach((z, i) => {
      const [x, y] = [vars[(i + 1) % 3], vars[(i + 2) % 3]];
      compiler.remember(sums, keyOf(x, y), { x: z ^ 1, offset: total });
      compiler.remember(sums, keyOf(x ^ 1, y ^ 1), { x: z, offset: 0 - total });
    });
  }
  compiler.append(read, propagators.length);
  const sum = sums.get(keyOf(start.x, length));
  return sum && { x: sum.x, offset: sum.offset + start.offset };
}

/** Tasks as a propagator takes them. */
export function* tasksOf(compiler: Compiler, list: readonly Task[]): Steps<Tasks> {
  const tasks = new Tasks(list);
  if (compiler.spend(30 * list.length)) yield;
  return tasks;
}

/** Posts guard -> first + gap <= second. */
export function postOrdered(compiler: Compiler, first: Instant, second: Instant, gap: number, guard: Literal): void {
  const constant = first.offset + gap - second.offset;
  if (first.x >> 1 !== second.x >> 1) compiler.precede(first.x, second.x, constant, guard);
  else if (first.x !== second.x) postAtMostZero(compiler, { vars: [first.x], weights: [2], constant }, guard);
  else if (constant > 0) compiler.clause([guard ^ 1]);
}
