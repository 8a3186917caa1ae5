import { type Constraint, cumulative, disjunctive, nonOverlapping } from '@tautline/model';
import type { Arguments, Definition } from './arguments';
import { always, atMost } from './operands';

/** The presence of each task, from the array at `index` if the predicate has one. */
function presences(args: Arguments, index: number | undefined): readonly (Constraint | undefined)[] {
  if (index === undefined) return [];
  args.sameLength(0, index);
  return args.bools(index);
}

function renewable(args: Arguments, presenceAt?: number): Constraint {
  args.sameLength(0, 1);
  args.sameLength(0, 2);
  const [starts, durations, demands] = [args.ints(0), args.ints(1), args.ints(2)];
  const present = presences(args, presenceAt);
  const capacity = args.int(3);
  if (starts.length === 0) return always();
  const tasks = starts.map((start, i) => ({ start, duration: durations[i], demand: demands[i], present: present[i] }));
  return atMost(0, capacity).and(cumulative(tasks, capacity));
}

function machine(args: Arguments, strict: boolean, presenceAt?: number): Constraint {
  args.sameLength(0, 1);
  const durations = args.ints(1);
  const present = presences(args, presenceAt);
  const tasks = args.ints(0).map((start, i) => ({ start, duration: durations[i], present: present[i] }));
  return disjunctive(tasks, { strict });
}

function rectangles(args: Arguments, strict: boolean): Constraint {
  for (const index of [1, 2, 3]) args.sameLength(0, index);
  const [ys, widths, heights] = [args.ints(1), args.ints(2), args.ints(3)];
  const boxes = args.ints(0).map((x, i) => ({ x, y: ys[i], width: widths[i], height: heights[i] }));
  return nonOverlapping(boxes, { strict });
}

/** The globals on tasks and rectangles that the MiniZinc library passes on. */
export const resources = (): Record<string, Definition> => ({
  fzn_cumulative: [4, (args) => renewable(args)],
  tautline_cumulative_opt: [5, (args) => renewable(args, 4)],
  tautline_disjunctive: [2, (args) => machine(args, false)],
  tautline_disjunctive_strict: [2, (args) => machine(args, true)],
  tautline_disjunctive_opt: [3, (args) => machine(args, false, 2)],
  tautline_disjunctive_strict_opt: [3, (args) => machine(args, true, 2)],
  tautline_diffn: [4, (args) => rectangles(args, true)],
  tautline_diffn_nonstrict: [4, (args) => rectangles(args, false)],
});
