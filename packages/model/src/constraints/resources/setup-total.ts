// The sum of the set-ups between direct successors on a machine. Tasks follow each other by start, and then by index.
import { type Literal, type Range, TRUE, type Var } from '@tautline/core';
import type { Families } from '@tautline/flat';
import { AtMostOne, Evaluation } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Expr, type Operand, type Term, term } from '../../expressions/nodes';
import type { TermOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { postTally } from '../counting/tally';
import { disjunctiveWithFamilies } from './disjunctive';
import { postOrdered, recordsOf } from './intervals';
import { reserveBooleans } from './pairs';

/** With more tasks, no search would finish a proof, and the total is only worked out. */
const MOST_WITH_ARCS = 40;

/** Its operands are the start and presence of each task in turn. */
export const SETUP_TOTAL: TermOperator<Families> = { name: 'setupTotal', value, range, define };

function value(values: readonly number[], { of, times }: Families): number {
  const order = [...of.keys()].filter((i) => values[2 * i + 1] !== 0).sort((a, b) => values[2 * a] - values[2 * b]);
  let total = 0;
  for (let k = 1; k < order.length; k++) total += times[of[order[k - 1]]][of[order[k]]];
  return total;
}

/** Every family that is sure to come is entered from another, but for the first. */
function range(ranges: readonly Range[], { of, times }: Families): Range {
  const dearest = times.map((row) => row.reduce((a, b) => Math.max(a, b), 0));
  let [entries, skipped] = [0, 0];
  for (const family of new Set(of.filter((_, i) => ranges[2 * i + 1][0] > 0))) {
    const entry = times.reduce(
      (least, row, from) => (from === family ? least : Math.min(least, row[family])),
      Infinity,
    );
    if (entry < Infinity) [entries, skipped] = [entries + entry, Math.max(skipped, entry)];
  }
  return [entries - skipped, of.reduce((total, family) => total + dearest[family], 0)];
}

function* define(compiler: Compiler, { operands, data }: Term<Families>, result: Var): Steps {
  const { length } = data.of;
  if (length <= MOST_WITH_ARCS && reserveBooleans(compiler, length * length, SETUP_TOTAL)) {
    return yield* postArcs(compiler, operands, data, result);
  }
  const { vars, offsets } = yield* compiler.views(operands);
  const evaluate = (values: number[]): number =>
    value(
      values.map((each, i) => each + offsets[i]),
      data,
    );
  yield* compiler.postLong(new Evaluation(vars, result, evaluate));
}

/** A Boolean for each task that directly follows another. Starts rise along them, so they can close no cycle. */
function* postArcs(compiler: Compiler, operands: readonly Operand[], { of, times }: Families, result: Var): Steps {
  const { engine } = compiler;
  yield* compiler.prepare(operands);
  const tasks = recordsOf(operands, 2).map(([start, present]) => ({
    start: compiler.view(start),
    present: compiler.literal(present),
    entering: [engine.newBool()],
    leaving: [engine.newBool()],
  }));
  const arcs: Literal[] = [];
  const costs: number[] = [];
  for (const [i, first] of tasks.entries()) {
    for (const [j, second] of tasks.entries()) {
      if (i === j) continue;
      const arc = engine.newBool();
      postOrdered(compiler, first.start, second.start, Number(i > j), arc);
      first.leaving.push(arc);
      second.entering.push(arc);
      arcs.push(arc);
      costs.push(times[of[i]][of[j]]);
    }
    if (compiler.spend(100 * tasks.length)) yield;
  }
  compiler.post(new AtMostOne(tasks.map(({ entering }) => entering[0])));
  for (const { present, entering, leaving } of tasks) {
    for (const choices of [entering, leaving]) {
      compiler.post(new AtMostOne(choices));
      compiler.clause([present ^ 1, ...choices]);
      for (const choice of choices) compiler.clause([choice ^ 1, present]);
    }
    if (compiler.spend(100 * tasks.length)) yield;
  }
  yield* postTally(compiler, arcs, costs, { x: result, offset: 0 }, TRUE);
}

/** The expression from data that is not trusted. */
export function setupTotal(tasks: readonly { start: Operand; present: Operand }[], of: unknown, times: unknown): Expr {
  const units = tasks.map((task) => ({ ...task, duration: 1 }));
  const { operands, data } = disjunctiveWithFamilies(units as never, of, times) as Condition<{ families: Families }>;
  return term(
    SETUP_TOTAL,
    operands.filter((_, i) => i % 3 !== 1),
    data.families,
  );
}
