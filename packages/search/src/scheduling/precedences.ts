import { type Engine, NONE, TRUE, type Var } from '@tautline/core';
import { type Activity, activityAt } from './activities';
import type { Link } from './workload';

/** Activity `to` starts at least `lag` after activity `from` ends. */
export interface Precedence {
  readonly from: number;
  readonly to: number;
  readonly lag: number;
}

/** A variable as the start or the end of an activity, plus a constant. */
export interface Anchor {
  readonly activity: number;
  readonly atEnd: boolean;
  readonly offset: number;
}

/**
 * Reads links as precedences. The other times that they tie activities to are appended to `activities`, and `anchors`
 * is filled with what each variable stands for.
 */
export function precedencesOf(
  engine: Engine,
  activities: Activity[],
  links: readonly Link[],
  anchors: Map<Var, Anchor>,
): Precedence[] {
  const pending: Var[] = [];
  const isFree = (x: Var): boolean => x >> 1 !== 0 && !anchors.has(x) && !anchors.has(x ^ 1);
  const anchor = (x: Var, place: Anchor): void => {
    if (!isFree(x)) return;
    anchors.set(x, place);
    pending.push(x);
  };
  const beyond = (link: Link): Anchor => {
    const { activity, atEnd, offset } = anchors.get(link.from) as Anchor;
    const reach = offset + link.gap + (link.span === NONE ? 0 : engine.min(link.span));
    const duration = atEnd ? undefined : durationIn(engine, link, activities[activity]);
    return { activity, atEnd: atEnd || duration !== undefined, offset: reach - (duration ?? 0) };
  };

  activities.forEach(({ start }, activity) => {
    anchor(start.x, { activity, atEnd: false, offset: 0 - start.offset });
  });
  for (const link of links) if (link.isExact && anchors.has(link.from)) anchor(link.to, beyond(link));
  const neighbours = new Map<Var, Var[]>();
  for (const { from, to } of links) {
    listAt(neighbours, from).push(to);
    listAt(neighbours, to).push(from);
  }
  for (const x of pending) {
    for (const other of neighbours.get(x) ?? []) {
      if (!isFree(other)) continue;
      anchor(other, { activity: activities.length, atEnd: false, offset: 0 });
      activities.push(activityAt(engine, { x: other, offset: 0 }));
    }
  }

  return links.flatMap((link): Precedence[] => {
    const target = anchors.get(link.to);
    if (target === undefined || !anchors.has(link.from)) return [];
    const source = beyond(link);
    if (link.condition !== TRUE && !source.atEnd) return [];
    const [from, to] = [source.activity, target.activity];
    // Counting with the shortest durations errs on the safe side.
    const early = source.atEnd ? 0 : activities[from].shortest;
    const late = target.atEnd ? activities[to].shortest : 0;
    return from === to ? [] : [{ from, to, lag: source.offset - early - target.offset - late }];
  });
}

/** If a link seems to vary with the duration of the activity that it leaves: the duration that its least span goes with. */
function durationIn(engine: Engine, { span, condition }: Link, { modes, shortest }: Activity): number | undefined {
  if (condition !== TRUE) return modes.find(({ literal }) => literal === condition)?.duration;
  if (span === NONE) return undefined;
  const longest = shortest + engine.max(span) - engine.min(span);
  return engine.min(span) === shortest || modes.some(({ duration }) => duration === longest) ? shortest : undefined;
}

/**
 * The activities in an order that follows the precedences. Where those form a cycle, it breaks it if it can at one
 * that lets the later activity start first, as a maximum lag does.
 */
export function topologicalOrder(activities: readonly Activity[], precedences: readonly Precedence[]): number[] {
  const isFirm = ({ from, lag }: Precedence): boolean => activities[from].shortest + lag >= 0;
  const outgoing = new Map<number, Precedence[]>();
  const waiting = new Int32Array(activities.length);
  const waitingFirmly = new Int32Array(activities.length);
  for (const precedence of precedences) {
    listAt(outgoing, precedence.from).push(precedence);
    waiting[precedence.to]++;
    if (isFirm(precedence)) waitingFirmly[precedence.to]++;
  }
  const all = activities.map((_, i) => i).reverse();
  const ready = all.filter((i) => waiting[i] === 0);
  const nearlyReady = all.filter((i) => waitingFirmly[i] === 0);
  const order = new Set<number>();
  while (order.size < activities.length) {
    const next = (ready.pop() ?? nearlyReady.pop() ?? all.pop()) as number;
    if (order.has(next)) continue;
    order.add(next);
    for (const precedence of outgoing.get(next) ?? []) {
      if (--waiting[precedence.to] === 0) ready.push(precedence.to);
      if (isFirm(precedence) && --waitingFirmly[precedence.to] === 0) nearlyReady.push(precedence.to);
    }
  }
  return [...order];
}

function listAt<Key, Item>(lists: Map<Key, Item[]>, key: Key): Item[] {
  const list = lists.get(key) ?? [];
  if (list.length === 0) lists.set(key, list);
  return list;
}
