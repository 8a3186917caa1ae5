// How each stored operator is built again, by the public function that makes it. Stored models rest on these names,
// orders of operands and shapes of data: add to them, but never change one.
import { allDifferent } from '../constraints/all-different/all-different';
import { element } from '../constraints/arithmetic/element';
import { max, min } from '../constraints/arithmetic/extremum';
import { lexLess, lexLessEq } from '../constraints/arithmetic/lex';
import { xor } from '../constraints/arithmetic/xor';
import { WORKING_TIME, workingTime } from '../constraints/calendar/working-time';
import { binPacking } from '../constraints/counting/bin-packing';
import { count } from '../constraints/counting/count';
import { globalCardinality } from '../constraints/counting/global-cardinality';
import { nValues } from '../constraints/counting/n-values';
import { type Automaton, regular } from '../constraints/extensional/regular';
import { type TableData, table } from '../constraints/extensional/table';
import { circuit, subcircuit } from '../constraints/graph/circuit';
import { inverse } from '../constraints/graph/inverse';
import { sum } from '../constraints/linear/sum';
import { and, or } from '../constraints/logic/connectives';
import { type CumulativeTask, cumulative } from '../constraints/resources/cumulative';
import { type DisjunctiveTask, disjunctive, disjunctiveWithFamilies } from '../constraints/resources/disjunctive';
import { nonOverlapping, type Rectangle } from '../constraints/resources/non-overlapping';
import { sameOrder } from '../constraints/resources/same-order';
import { setupTotal } from '../constraints/resources/setup-total';
import { type Constraint, type Expr, expressionOf, type Operand, Term } from '../expressions/nodes';
import { checkConstraint } from '../expressions/operands';
import { fieldsAt, listAt, refuse } from './fields';
import { domainAt, rangeAt, type StoredNode } from './stored-node';

type Builder = (node: StoredNode) => Expr;
type Method = 'times' | 'div' | 'mod' | 'pow' | 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

function binary(method: Method): Builder {
  return (node) => {
    const [left, right] = node.exactly(2);
    return expressionOf(left)[method](right);
  };
}

function constraintsOf(operands: readonly Operand[]): Constraint[] {
  return operands.map((operand, i) => checkConstraint(operand, `Operand ${i}`));
}

function connective(method: 'implies' | 'iff'): Builder {
  return (node) => {
    const [left, right] = constraintsOf(node.exactly(2));
    return left[method](right);
  };
}

/** Its data is a list of spans, or a reference to an earlier expression whose list it shares. */
function buildWorkingTime(node: StoredNode): Expr {
  const [time] = node.exactly(1);
  const path = `${node.path}.data`;
  if (typeof node.data !== 'string') return workingTime(time, listAt(node.data, path, rangeAt));
  const earlier = node.resolve(node.data, path);
  if (earlier instanceof Term && earlier.operator === WORKING_TIME) return workingTime(time, earlier.data);
  return refuse(path, 'spans, or a reference to another workingTime', node.data);
}

function buildDisjunctive(node: StoredNode): Expr {
  type Data = { strict: boolean; setup: number[][] | null; families: unknown };
  const { strict, setup, families } = node.fields<Data>('strict', 'setup', 'families');
  const tasks = node.records<DisjunctiveTask>(['start', 'duration', 'present']);
  if (families === undefined) return disjunctive(tasks, { strict, setup: setup ?? undefined });
  if (strict !== true) refuse(`${node.path}.data.strict`, 'true beside families', strict);
  if (setup !== null && setup !== undefined) refuse(`${node.path}.data.setup`, 'null beside families', setup);
  const { of, times } = fieldsAt(families, `${node.path}.data.families`, ['of', 'times']);
  return disjunctiveWithFamilies(tasks, of, times);
}

function buildersWithoutData(): Record<string, Builder> {
  const methods: Method[] = ['times', 'div', 'mod', 'pow', 'eq', 'ne', 'lt', 'le', 'gt', 'ge'];
  return {
    ...Object.fromEntries(methods.map((method) => [method, binary(method)])),
    abs: (node) => expressionOf(node.exactly(1)[0]).abs(),
    min: ({ operands }) => min(operands),
    max: ({ operands }) => max(operands),
    element(node) {
      const [[index], list] = node.cut(1);
      return element(list, index);
    },
    count(node) {
      const [list, [value]] = node.cut(-1);
      return count(list, value);
    },
    nValues: ({ operands }) => nValues(operands),
    not: (node) => constraintsOf(node.exactly(1))[0].not(),
    and: ({ operands }) => and(constraintsOf(operands)),
    or: ({ operands }) => or(constraintsOf(operands)),
    xor: ({ operands }) => xor(constraintsOf(operands)),
    implies: connective('implies'),
    iff: connective('iff'),
    circuit: ({ operands }) => circuit(operands),
    subcircuit: ({ operands }) => subcircuit(operands),
    inverse: (node) => inverse(...node.cut(node.operands.length >> 1)),
    cumulative: (node) =>
      cumulative(node.records<CumulativeTask>(['start', 'duration', 'demand', 'present'], 1), node.cut(-1)[1][0]),
  };
}

function buildersWithData(): Record<string, Builder> {
  return {
    sum: (node) => sum(node.operands, node.numbers()),
    in: (node) => expressionOf(node.exactly(1)[0]).in(domainAt(node.data, `${node.path}.data`)),
    allDifferent: (node) => allDifferent(node.operands, { except: node.numbers() }),
    workingTime: buildWorkingTime,
    lexLess: (node) => lexLess(...node.cut(node.length(node.data, 'data'))),
    lexLessEq: (node) => lexLessEq(...node.cut(node.length(node.data, 'data'))),
    table(node) {
      const { rows, forbidden } = node.fields<TableData>('rows', 'forbidden');
      return table(node.operands, rows, { forbidden });
    },
    regular: (node) => regular(node.operands, node.fields<Automaton>('start', 'accepting', 'transitions')),
    globalCardinality(node) {
      const { values, closed } = node.fields<{ values: unknown; closed: boolean }>('values', 'closed');
      const cover = listAt(values, `${node.path}.data.values`, (value) => value as number);
      const [list, counts] = node.cut(Math.max(0, node.operands.length - cover.length));
      return globalCardinality(list, cover, counts, { closed });
    },
    binPacking(node) {
      const { operands } = node;
      const length = node.length(node.fields<{ items: unknown }>('items').items, 'data.items', 2);
      const items = Array.from({ length }, (_, i) => ({ bin: operands[i], size: operands[length + i] }));
      return binPacking(items, operands.slice(2 * length));
    },
    disjunctive: buildDisjunctive,
    sameOrder: (node) =>
      sameOrder(
        node.records<DisjunctiveTask>(['start', 'duration', 'present']),
        node.fields<{ machines: unknown }>('machines').machines,
      ),
    setupTotal(node) {
      const { of, times } = node.fields<{ of: unknown; times: unknown }>('of', 'times');
      return setupTotal(node.records<{ start: Operand; present: Operand }>(['start', 'present']), of, times);
    },
    nonOverlapping: (node) =>
      nonOverlapping(
        node.records<Rectangle>(['x', 'y', 'width', 'height']),
        node.fields<{ strict: boolean }>('strict'),
      ),
  };
}

/** By operator name. It is made on demand, so that a bundle that reads no document carries none of this. */
export function operatorBuilders(): ReadonlyMap<unknown, Builder> {
  const builders = new Map(Object.entries(buildersWithData()));
  for (const [name, build] of Object.entries(buildersWithoutData())) {
    builders.set(name, (node) =>
      node.data === null ? build(node) : refuse(`${node.path}.data`, `no data for ${name}`, node.data),
    );
  }
  return builders;
}
