import { type Choice, type Culprit, count, Model, or, Solver, StoppedError } from 'tautline';

export const NURSES = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'];
const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
export const DAYS = Array.from({ length: 14 }, (_, day) => `${WEEKDAYS[day % 7]} ${day + 1}`);

const SHIFTS = ['early', 'late', 'night', 'off'] as const;
export type Shift = (typeof SHIFTS)[number];

/** By nurse and day. */
export type Plan = readonly (readonly Shift[])[];

export interface Leave {
  readonly nurse: number;
  readonly day: number;
}

export type Outcome =
  | { readonly plan: Plan; readonly isClosest: boolean }
  /** With no reasons, the time ran out. */
  | { readonly plan: undefined; readonly reasons: string[] };

const NEEDED = [
  ['early', 2],
  ['late', 2],
  ['night', 1],
] as const;
const LONGEST_RUN = 5;
const LIMITS = { timeLimitMs: 3000 };

function addRules(model: Model, shifts: Choice<Shift>[][]): void {
  for (const [day, date] of DAYS.entries()) {
    const ward = shifts.map((row) => row[day]);
    const name = `${date} needs five nurses on duty`;
    for (const [shift, needed] of NEEDED) model.add(count(ward, shift).eq(needed), { name });
    model.add(count(ward, 'off').eq(NURSES.length - 5), { name });
  }
  for (const [nurse, row] of shifts.entries()) {
    const who = `Nurse ${NURSES[nurse]}`;
    model.add(count(row, 'off').in([4, 5, 6]), { name: `${who} works 8 to 10 shifts` });
    model.add(count(row, 'night').le(3), { name: `${who} works 3 nights at most` });
    for (let day = 1; day < DAYS.length; day++) {
      // Shifts compare in the order of their labels.
      model.add(row[day - 1].is('off').or(row[day].ge(row[day - 1])), { name: `${who} rests between shifts` });
      if (day < LONGEST_RUN) continue;
      const run = row.slice(day - LONGEST_RUN, day + 1);
      model.add(or(run.map((shift) => shift.is('off'))), { name: `${who} works ${LONGEST_RUN} days running at most` });
    }
  }
}

/** A roster that grants all leave, and differs from the last one in as few places as it can. */
export async function replan(leave: readonly Leave[], last: Plan | undefined): Promise<Outcome> {
  const model = new Model();
  const shifts = NURSES.map(() => DAYS.map(() => model.choice(SHIFTS)));
  addRules(model, shifts);
  for (const { nurse, day } of leave) {
    model.add(shifts[nurse][day].is('off'), { name: `Nurse ${NURSES[nurse]} has leave on ${DAYS[day]}` });
  }
  for (const [nurse, row] of last?.entries() ?? []) {
    for (const [day, shift] of row.entries()) {
      model.addSoft(shifts[nurse][day].is(shift));
      model.hint(shifts[nurse][day], shift);
    }
  }
  const solver = new Solver(model);
  const { status, solution } = await solver.solve(LIMITS);
  if (solution) return { plan: solution.value(shifts), isClosest: status === 'optimal' };
  const clash = status === 'infeasible' ? await solver.conflict(LIMITS).catch(bestSoFar) : [];
  return { plan: undefined, reasons: clash.map(({ name }) => `${name}`) };
}

function bestSoFar(error: unknown): Culprit[] {
  if (error instanceof StoppedError) return error.best ?? [];
  throw error;
}
