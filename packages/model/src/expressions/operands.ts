import { describeValue } from '@tautline/core';
import { checkOperand, Expr, IntVar, type Operand } from './nodes';

// The methods of expressions need these two, so they are declared beside them.
export { checkConstraint, checkOperand } from './nodes';

/** An item, or arrays of items to any depth. */
export type Nested<Item> = Item | readonly Nested<Item>[];

export const DEEPEST_LIST = 32;

export function checkVariable(value: unknown, place: string): IntVar {
  if (value instanceof IntVar) return value;
  const found = value instanceof Expr ? `the expression ${value}` : describeValue(value);
  const advice = Array.isArray(value) ? '; take one of its items, or flatten a grid with .flat()' : '';
  throw new TypeError(`${place} must be a variable, but is ${found}${advice}`);
}

/** Throws unless the expression belongs to `model`, or to none. */
export function checkOwner<E extends Expr>(model: object, expression: E): E {
  if (expression.owner === null || expression.owner === model) return expression;
  throw new Error(`${expression} belongs to another model; make all variables with the Model that they are used in`);
}

/** A copy of a list with each item checked. `place` names the list, as in "the list of sum()". */
export function checkList<T>(
  list: unknown,
  place: string,
  check: (item: unknown, place: string, index: number) => T,
): T[] {
  if (typeof list !== 'object' || list === null || !(Symbol.iterator in list)) {
    const found = list instanceof Expr ? `the expression ${list}` : describeValue(list);
    throw new TypeError(`Expected an array for ${place}, as in [x, y], but got ${found}`);
  }
  const items: unknown[] = Array.isArray(list) ? list : Array.from(list as Iterable<unknown>);
  const checked: T[] = items.slice() as T[];
  for (let i = 0; i < items.length; i++) {
    try {
      checked[i] = check(items[i], place, i);
    } catch {
      // Spelling out the place costs more than the check, so it is done only for the message.
      checked[i] = check(items[i], `Item ${i} of ${place}`, i);
    }
  }
  return checked;
}

/** Whether an item of a list is a list itself. */
export function isRow(item: unknown): item is ArrayLike<unknown> {
  return Array.isArray(item) || (ArrayBuffer.isView(item) && 'length' in item);
}

/** As `checkList`, with the items of inner arrays in their places. */
export function checkNested<T>(list: unknown, place: string, check: (item: unknown, place: string) => T): T[] {
  const items = checkList(list, place, (item) => item);
  if (!items.some(isRow)) return checkList(items, place, check);
  const checked: T[] = [];
  const path: number[] = [];
  const open = (row: ArrayLike<unknown>): void => {
    const depth = path.length;
    if (depth === DEEPEST_LIST) throw new RangeError(`Arrays are nested over ${DEEPEST_LIST} deep in ${place}`);
    for (let i = 0; i < row.length; i++) {
      const item = row[i];
      path[depth] = i;
      if (isRow(item)) open(item);
      else {
        try {
          checked.push(check(item, place));
        } catch {
          checked.push(check(item, `Item [${path.join('][')}] of ${place}`));
        }
      }
    }
    path.length = depth;
  };
  open(items);
  return checked;
}

export function checkNestedOperands(list: unknown, place: string): Operand[] {
  return checkNested(list, place, checkOperand);
}

export function checkOperands(list: unknown, place: string): Operand[] {
  return checkList(list, place, checkOperand);
}

/** Throws unless `options` is absent or an object with none but the known keys. */
export function checkOptions(options: unknown, place: string, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options) || options instanceof Expr) {
    throw new TypeError(
      `The options of ${place} must be an object such as { ${known[0]}: ... }, but are ${describeValue(options)}`,
    );
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new TypeError(`${place} has no option "${key}"; it takes ${known.join(', ')}`);
  }
}

/** Returns `value` if it is one of `choices`, and throws otherwise. */
export function checkChoice<T extends string>(value: unknown, place: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const listed = choices.map((choice) => `'${choice}'`).join(', ');
  throw new RangeError(`${place} must be one of ${listed}, but is ${describeValue(value)}`);
}
