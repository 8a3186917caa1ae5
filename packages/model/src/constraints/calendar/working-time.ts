import { checkInteger, describeValue, MAX_VALUE } from '@tautline/core';
import { Calendar, type TimeSpan, WorkingTime } from '@tautline/propagators';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkOperand } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';

/** Many tasks obey one calendar, and share its list of spans. */
const calendars = /* @__PURE__ */ new WeakMap<readonly TimeSpan[], Calendar>();

/** The clock that runs during the spans. */
export function calendarOf(spans: readonly TimeSpan[]): Calendar {
  let calendar = calendars.get(spans);
  if (calendar === undefined) {
    checkSpans(spans);
    calendar = new Calendar(spans);
    calendars.set(spans, calendar);
  }
  return calendar;
}

function isTime(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) <= MAX_VALUE;
}

function checkSpans(spans: unknown): void {
  if (!Array.isArray(spans)) throw new TypeError(`The spans of workingTime() are ${describeValue(spans)}, not a list`);
  let last = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < spans.length; i++) {
    const span = spans[i];
    // Spelling out the place costs far more than the check.
    if (isTime(span?.[0]) && isTime(span[1]) && last <= span[0] && span[0] < span[1]) {
      last = span[1];
      continue;
    }
    const place = `span ${i} of workingTime()`;
    checkInteger(span?.[0], `The start of ${place}`);
    checkInteger(span[1], `The end of ${place}`);
    throw new RangeError(`The ${place} is empty or begins before the last has ended`);
  }
}

export const WORKING_TIME: TermOperator<readonly TimeSpan[]> = {
  name: 'workingTime',
  value: ([time], spans) => calendarOf(spans).elapsedAt(time),
  range: ([[low, high]], spans) => [calendarOf(spans).elapsedAt(low), calendarOf(spans).elapsedAt(high)],
  define(compiler, { operands, data }, result) {
    const { x, offset } = compiler.view(operands[0]);
    compiler.post(new WorkingTime(calendarOf(data), x, offset, result));
  },
};

/** How much of the spans lies before `time`. They are ascending, and the list must never change. */
export function workingTime(time: Operand, spans: readonly TimeSpan[]): Expr {
  calendarOf(spans);
  return term(WORKING_TIME, [checkOperand(time, 'The time of workingTime()')], spans);
}
