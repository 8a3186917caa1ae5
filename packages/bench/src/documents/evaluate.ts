// Checks a solution against a model document. It shares no logic with the solver, on purpose.
import type { ModelDocument } from '@tautline/model';

type Values = readonly number[];

interface Automaton {
  readonly start: number;
  readonly accepting: Values;
  readonly transitions: readonly Values[];
}

const total = (values: Values): number => values.reduce((sum, value) => sum + value, 0);

function records(values: Values, size: number): Values[] {
  return Array.from({ length: Math.floor(values.length / size) }, (_, i) => values.slice(i * size, (i + 1) * size));
}

function isCircuit(next: Values): boolean {
  let node = 0;
  for (let steps = 1; steps <= next.length; steps++) {
    node = next[node];
    if (node === 0) return steps === next.length;
  }
  return false;
}

function isAccepted(word: Values, { start, accepting, transitions }: Automaton): boolean {
  let states = new Set([start]);
  for (const symbol of word) {
    states = new Set(transitions.filter(([from, on]) => on === symbol && states.has(from)).map(([, , to]) => to));
  }
  return accepting.some((state) => states.has(state));
}

function isPacked(values: Values, { items }: { items: number }): boolean {
  const room = values.slice(2 * items);
  for (let item = 0; item < items; item++) {
    if (room[values[item]] === undefined) return false;
    room[values[item]] -= values[items + item];
  }
  return room.every((left) => left === 0);
}

function isWithinCapacity(values: Values): boolean {
  const tasks = records(values, 4).filter(([, , , present]) => present);
  const loadAt = (time: number): number =>
    total(tasks.map(([start, duration, demand]) => (start <= time && time < start + duration ? demand : 0)));
  return tasks.every(([start]) => loadAt(start) <= values[values.length - 1]);
}

function isDisjoint(values: Values, data?: { strict?: boolean; setup?: unknown; families?: unknown }): boolean {
  if (data?.setup || data?.families) throw new Error('cannot check a disjunctive with set-up times');
  const tasks = records(values, 3).filter(([, duration, present]) => present && (duration > 0 || data?.strict));
  return tasks.every(([a, aTakes], i) => tasks.slice(0, i).every(([b, bTakes]) => a + aTakes <= b || b + bTakes <= a));
}

function isDistinct(values: Values, except?: Values): boolean {
  const counted = values.filter((value) => !except?.includes(value));
  return new Set(counted).size === counted.length;
}

/** The operators that the suites use. NaN stands for an undefined term, which makes the condition around it false. */
const TERMS: Readonly<Record<string, (values: Values, data: never) => number>> = {
  sum: (values, weights?: Values) => total(values.map((value, i) => value * (weights?.[i] ?? 1))),
  times: ([a, b]) => a * b,
  abs: ([a]) => Math.abs(a),
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  element: ([index, ...list]) => list[index] ?? NaN,
  count: (values) => values.filter((value) => value === values.at(-1)).length - 1,
};

const CONDITIONS: Readonly<Record<string, (values: Values, data: never) => boolean>> = {
  eq: ([a, b]) => a === b,
  ne: ([a, b]) => a !== b,
  lt: ([a, b]) => a < b,
  le: ([a, b]) => a <= b,
  gt: ([a, b]) => a > b,
  ge: ([a, b]) => a >= b,
  not: ([a]) => !a,
  implies: ([a, b]) => a <= b,
  iff: ([a, b]) => a === b,
  and: (values) => values.every(Boolean),
  or: (values) => values.some(Boolean),
  allDifferent: isDistinct,
  circuit: isCircuit,
  regular: isAccepted,
  binPacking: isPacked,
  cumulative: isWithinCapacity,
  disjunctive: isDisjoint,
};

/** The value of any reference of a document, given those of its variables. */
function evaluator({ expressions = [] }: ModelDocument, values: Values): (reference: number | string) => number {
  const results: number[] = [];
  const read = (reference: number | string): number =>
    typeof reference === 'number' ? reference : (reference[0] === 'v' ? values : results)[Number(reference.slice(1))];
  for (const expression of expressions) {
    if ('call' in expression) throw new Error(`cannot check a call of ${expression.call}`);
    const { op } = expression;
    const [operands, data] = [expression.operands.map(read), expression.data as never];
    const isDefined = !operands.some(Number.isNaN);
    if (op in TERMS) results.push(isDefined ? TERMS[op](operands, data) : NaN);
    else if (op in CONDITIONS) results.push(Number(isDefined && CONDITIONS[op](operands, data)));
    else throw new Error(`cannot check the operator ${op}`);
  }
  return read;
}

/** Says why the values are not a solution with the claimed objective, if they are not. Booleans are 0 and 1. */
export function modelFault(document: ModelDocument, values: Values, objective: number | undefined): string | undefined {
  const { variables, constraints = [], softConstraints = [], objectives = [] } = document;
  if (values.length !== variables.length) return `gives ${values.length} values for ${variables.length} variables`;
  const stray = values.findIndex((value, i) => {
    const variable = variables[i];
    const domain = 'domain' in variable ? variable.domain : [[0, 1]];
    return !Number.isInteger(value) || !domain.some(([min, max]) => min <= value && value <= max);
  });
  if (stray >= 0) return `its value ${values[stray]} is outside the domain of variable ${stray}`;

  const read = evaluator(document, values);
  const broken = constraints.findIndex(({ constraint }) => !read(constraint));
  if (broken >= 0) return `its solution breaks constraint ${broken}`;

  const priorities = new Set([...objectives, ...softConstraints].map(({ priority = 0 }) => priority));
  if (priorities.size === 0) return undefined;
  if (priorities.size > 1) throw new Error('cannot check objectives of several priorities');
  const penalty = total(softConstraints.map(({ constraint, weight = 1 }) => (read(constraint) ? 0 : weight)));
  const [{ sense, expression } = { sense: 'minimize', expression: 0 }] = objectives;
  const actual = read(expression) + (sense === 'minimize' ? penalty : -penalty);
  return actual === objective ? undefined : `its solution has the objective ${actual}, not ${objective}`;
}
