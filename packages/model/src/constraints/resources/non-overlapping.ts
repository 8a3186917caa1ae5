import { type Literal, MAX_VALUE, TRUE } from '@tautline/core';
import { Separation, type Task } from '@tautline/propagators';
import { type Graded, gradeRectangles } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkOperand, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { checkSize, checkStrict, compileTask, flatten, recordsOf, requireSize, takesRoom, tasksOf } from './intervals';
import { bothWays, isOpen, MOST_BOOLEANS, postOneWay, reserveBooleans, type Way } from './pairs';
import { postTimeTable, spanOf } from './renewable';
import { haveOverlap } from './sweep';

/** A rectangle of `nonOverlapping`, with its least corner at (x, y). */
export interface Rectangle {
  /** Its least position on the first axis. */
  readonly x: Operand;
  /** Its least position on the second axis. */
  readonly y: Operand;
  /** Its size along the first axis. */
  readonly width: Operand;
  /** Its size along the second axis. */
  readonly height: Operand;
}

/** The options of `nonOverlapping`. */
export interface NonOverlappingOptions {
  /** Whether a rectangle with a side of 0 is kept out of the others too. By default it may lie anywhere. */
  readonly strict?: boolean;
}

/** Among more rectangles, it takes too long to look for the pairs that can meet. */
const MOST_PAIRED = 2000;

interface Data {
  readonly strict: boolean;
}

/** Its operands are the x, y, width and height of each rectangle in turn. */
export const NON_OVERLAPPING: RelationOperator<Data> & Graded = {
  name: 'nonOverlapping',
  grading: gradeRectangles,
  holds,
  post,
};

function holds(values: readonly number[], { strict }: Data): boolean {
  const all = recordsOf(values, 4).map(([x, y, width, height]) => ({ x, y, width, height }));
  if (all.some(({ width, height }) => width < 0 || height < 0)) return false;
  return !haveOverlap(all.filter(({ width, height }) => strict || (width > 0 && height > 0)));
}

function* post(compiler: Compiler, { operands, data }: Condition<Data>, guard: Literal): Steps {
  yield* compiler.prepare(operands);
  const across: Task[] = [];
  const up: Task[] = [];
  for (const [x, y, width, height] of recordsOf(operands, 4)) {
    requireSize(compiler, width, TRUE, guard);
    requireSize(compiler, height, TRUE, guard);
    const counts = takesRoom(compiler, 1, data.strict ? [] : [width, height]);
    across.push(compileTask(compiler, x, width, counts));
    up.push(compileTask(compiler, y, height, counts));
    if (compiler.spend(50)) yield;
  }
  const { length } = across;
  const pairs = compiler.engine.learning ? yield* pairsWithBooleans(compiler, across, up) : undefined;
  if (pairs !== undefined) {
    for (const ways of pairs) {
      postOneWay(compiler, ways, guard);
      if (compiler.spend(100)) yield;
    }
  } else if (length > 1)
    yield* compiler.postLong(
      new Separation([yield* tasksOf(compiler, across), yield* tasksOf(compiler, up)], null),
      guard,
    );
  if (length < 3) return;
  yield* postProjection(compiler, across, up, guard);
  yield* postProjection(compiler, up, across, guard);
}

/** The ways to part each two rectangles that can meet, if there are Booleans enough for those that are open. */
function* pairsWithBooleans(compiler: Compiler, across: Task[], up: Task[]): Steps<Way[][] | undefined> {
  if (across.length > MOST_PAIRED) return undefined;
  const [widths, heights] = [across, up].map((axis) => axis.map((task) => spanOf(compiler, [task])));
  const meet = (spans: number[][], i: number, j: number): boolean =>
    spans[i][0] < spans[j][1] && spans[j][0] < spans[i][1];
  const pairs: Way[][] = [];
  let booleans = 0;
  for (let j = 1; j < across.length && booleans <= MOST_BOOLEANS; j++) {
    for (let i = 0; i < j; i++) {
      if (!meet(widths, i, j) || !meet(heights, i, j)) continue;
      const ways = [...bothWays(across[i], across[j]), ...bothWays(up[i], up[j])];
      booleans += Math.max(1, ways.filter((way) => isOpen(compiler, way)).length);
      pairs.push(ways);
      compiler.spend(20);
    }
    if (compiler.spend(j)) yield;
  }
  return reserveBooleans(compiler, booleans) ? pairs : undefined;
}

/** The rectangles that one line crosses must fit side by side into the span that they all lie in. */
function* postProjection(compiler: Compiler, along: readonly Task[], sideways: readonly Task[], guard: Literal): Steps {
  const [low, high] = spanOf(compiler, sideways);
  const total = sideways.reduce((sum, { duration }) => sum + compiler.engine.max(duration), 0);
  const span = Math.max(0, high - low);
  if (total <= span || span > MAX_VALUE) return;
  const loads = yield* mapInSteps(compiler, along, 60, (task, i) => ({ ...task, demand: sideways[i].duration }));
  yield* postTimeTable(compiler, loads, compiler.variable(span), guard);
}

/** No two rectangles overlap, though they may touch, and none has a negative side. */
export function nonOverlapping(rectangles: Iterable<Rectangle>, options?: NonOverlappingOptions): Constraint {
  checkOptions(options, 'nonOverlapping()', ['strict']);
  const fields = { x: checkOperand, y: checkOperand, width: checkSize, height: checkSize };
  const operands = flatten(rectangles, 'the rectangles of nonOverlapping()', fields);
  return condition(NON_OVERLAPPING, operands, { strict: checkStrict(options?.strict, 'nonOverlapping()') });
}
