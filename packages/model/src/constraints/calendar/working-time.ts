import { checkInteger, describeValue } from '@tautline/core';
import { Calendar, type TimeSpan, WorkingTime } from '@tautline/propagators';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkOperand } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';

/** Many tasks obey one calendar, and share its list of spans. */
const calendars = /* @__PURE__ */ new WeakMap<readonly TimeSpan[], Calendar>();

function calendarOf(spans: readonly TimeSpan[]): Calendar {
  let calendar = calendars.get(spans);
  if (calendar === undefined) {
    checkSpans(spans);
    calendar = new Calendar(spans);
    calendars.set(spans, calendar);
  }
  return calendar;
}

function checkSpans(spans: unknown): void {
  if (!Array.isArray(spans)) throw new TypeError(`The spans of workingTime() are ${describeValue(spans)}, not a list`);
  let last = Number.NEGATIVE_INFINITY;
  for (const [i, span] of spans.entries()) {
    const place = `span ${i} of workingTime()`;
    const from = checkInteger(span?.[0], `The start of ${place}`);
    const to = checkInteger(span[1], `The end of ${place}`);
    if (from < last || to <= from) throw new RangeError(`The ${place} is empty or begins before the last has ended`);
    last = to;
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
