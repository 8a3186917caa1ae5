import { describeValue } from '@tautline/core';
import { checkOperand, Expr, IntVar, type Operand } from './nodes';

// The methods of expressions need these two, so they are declared beside them.
export { checkConstraint, checkOperand } from './nodes';

export function checkVariable(value: unknown, place: string): IntVar {
  if (value instanceof IntVar) return value;
  const found = value instanceof Expr ? `the expression ${value}` : describeValue(value);
  throw new TypeError(`${place} must be a variable, but is ${found}`);
}

/** A copy of a list with each item checked. `place` names the list, as in "the list of sum()". */
export function checkList<T>(list: unknown, place: string, check: (item: unknown, place: string) => T): T[] {
  if (typeof list !== 'object' || list === null || !(Symbol.iterator in list)) {
    const found = list instanceof Expr ? `the expression ${list}` : describeValue(list);
    throw new TypeError(`Expected an array for ${place}, as in [x, y], but got ${found}`);
  }
  const items: unknown[] = Array.isArray(list) ? list : Array.from(list as Iterable<unknown>);
  const checked: T[] = items.slice() as T[];
  for (let i = 0; i < items.length; i++) {
    try {
      checked[i] = check(items[i], place);
    } catch {
      // Spelling out the place costs more than the check, so it is done only for the message.
      checked[i] = check(items[i], `Item ${i} of ${place}`);
    }
  }
  return checked;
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
