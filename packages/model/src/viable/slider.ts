// Proves a whole stretch of values at once, by sliding a solution along a line. Every expression changes at a steady
// rate until two of its landmarks meet, such as the sides of a comparison. Only there must the rules be read again.
import type { Range, Steps } from '@tautline/core';
import { Evaluator } from '../expressions/evaluate';
import { type Compound, type Constraint, type IntVar, type Operand, Term } from '../expressions/nodes';
import { firstRunFrom, isComparison } from '../expressions/operators/comparisons';
import type { Pace } from '../expressions/steps';
import { postOrderInSteps } from '../expressions/walk';
import type { Rules } from './rules';

/** A slide ends after so many stretches. */
const MOST_STRETCHES = 1024;
const TICKS_PER_OPERAND = 20;

/** By how much each variable that moves changes with a step. */
export type Direction = ReadonlyMap<IntVar, number>;

/** After t steps it is `value + t * slope`. */
type Course = readonly [value: number, slope: number];

const still = (value: number): Course => [value, 0];

/** The starts and ends of tasks, each with `fields` operands, of which only the first may move. */
function endsOfTasks(operands: readonly Course[], fields: number): Course[] | undefined {
  const ends: Course[] = [];
  for (let i = 0; i < operands.length; i++) {
    const [value, slope] = operands[i];
    if (i % fields === 0 && i + 1 < operands.length) ends.push(operands[i], [value + operands[i + 1][0], slope]);
    else if (slope !== 0) return undefined;
  }
  return ends;
}

/** While these keep their order, a relation keeps its truth and a function is linear. Nothing if that is not known. */
function landmarksOf({ operator, data }: Compound, operands: readonly Course[]): readonly Course[] | undefined {
  if (isComparison(operator)) return operands;
  switch (operator.name) {
    case 'sum':
      return [];
    case 'times':
      return operands[0][1] === 0 || operands[1][1] === 0 ? [] : undefined;
    case 'element':
      return operands[0][1] === 0 ? [] : undefined;
    case 'min':
    case 'max':
      return operands;
    case 'abs':
      return [operands[0], still(0)];
    case 'in':
      return [operands[0], ...(data as Range[]).flat().map(still)];
    case 'allDifferent':
      return [...operands, ...(data as number[]).map(still)];
    case 'cumulative':
      return endsOfTasks(operands, 4);
    case 'disjunctive': {
      const { setup, families } = data as { setup: unknown; families?: unknown };
      return setup === null && families === undefined ? endsOfTasks(operands, 3) : undefined;
    }
    default:
      return undefined;
  }
}

/** The steps before any two of them meet or part. */
function stepsInOrder(landmarks: readonly Course[]): number {
  const sorted = [...landmarks].sort((a, b) => a[0] - b[0]);
  let steps = Infinity;
  for (let i = 1; i < sorted.length; i++) {
    const gap = sorted[i][0] - sorted[i - 1][0];
    const closing = sorted[i - 1][1] - sorted[i][1];
    if (!Number.isSafeInteger(gap) || !Number.isSafeInteger(closing) || (gap === 0 && closing !== 0)) return 0;
    if (closing > 0) steps = Math.min(steps, Math.floor((gap - 1) / closing));
  }
  return steps;
}

export class Slider {
  /** The stretches that it has slid along so far. */
  stretches = 0;

  constructor(
    private readonly pace: Pace,
    private readonly rules: Rules,
  ) {}

  /** Moves a solution by up to `most` steps, through solutions only, and returns how many it took. */
  *slide(values: Float64Array, direction: Direction, most: number): Steps<number> {
    const rules = yield* this.rules.over([...direction.keys()]);
    const evaluator = new Evaluator(values);
    const moves = [...direction];
    const move = (steps: number): number => {
      for (const [{ index }, slope] of moves) values[index] += steps * slope;
      evaluator.reset();
      return steps;
    };
    let taken = 0;
    for (let stretch = 0; stretch < MOST_STRETCHES && taken < most; stretch++) {
      if (!moves.every(([{ domain, index }, slope]) => domain.has(values[index] + slope))) break;
      move(1);
      if ((yield* evaluator.firstBroken(this.pace, rules)) >= 0) {
        move(-1);
        break;
      }
      taken++;
      this.stretches++;
      taken += move(yield* this.steadySteps(values, evaluator, direction, rules, most - taken));
    }
    return taken;
  }

  /** How many steps, up to `most`, are sure to change the truth of no rule and to leave no domain. */
  private *steadySteps(
    values: Float64Array,
    evaluator: Evaluator,
    direction: Direction,
    rules: readonly Constraint[],
    most: number,
  ): Steps<number> {
    const slopes = new Map<Operand, number>(direction);
    let steps = most;
    for (const [{ domain, index }, slope] of direction) {
      const runs = domain.ranges();
      const edge = runs[firstRunFrom(runs, values[index])][slope > 0 ? 1 : 0];
      steps = Math.min(steps, Math.floor(Math.abs((edge - values[index]) / slope)));
      if (this.pace.spend(TICKS_PER_OPERAND + runs.length)) yield;
    }
    for (const node of steps > 0 ? yield* postOrderInSteps(this.pace, rules) : []) {
      if (!node.operands.some((operand) => slopes.has(operand))) continue;
      if (this.pace.spend(TICKS_PER_OPERAND * node.operands.length)) yield;
      const operands = node.operands.map(
        (operand): Course => [Number(evaluator.value(operand)), slopes.get(operand) ?? 0],
      );
      const next = operands.map(([value, slope]) => value + slope);
      const isExact = operands.every(([value], i) => Number.isSafeInteger(value) && Number.isSafeInteger(next[i]));
      const landmarks = isExact ? landmarksOf(node, operands) : undefined;
      steps = Math.min(steps, landmarks === undefined ? 0 : stepsInOrder(landmarks));
      if (steps === 0) break;
      if (!(node instanceof Term)) continue;
      const [now, then] = [Number(evaluator.value(node)), Number(node.operator.value(next, node.data))];
      if (![now, then, then - now].every(Number.isSafeInteger)) return 0;
      if (then !== now) slopes.set(node, then - now);
    }
    return steps;
  }
}
