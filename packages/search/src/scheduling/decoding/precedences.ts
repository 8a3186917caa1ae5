// A project's arcs, sorted for the decoder. A firm arc keeps one task from starting before another, so lists follow it.
// A loose one, such as a maximum lag, may lead to a task that is placed already.
import type { Clock, Steps } from '@tautline/core';
import { type Arc, type Project, shortestOf } from '../project';
import { componentsOf, Lists } from './graph';

const NO_ARCS: readonly Arc[] = [];
const TICKS_PER_ITEM = 8;

export class Precedences {
  /** By task: the points of the arcs to its start that always hold, and their lags. */
  sources!: Lists;
  lags!: Float64Array;
  /** By task: the other arcs to it, and the loose ones from it. */
  readonly special: (readonly Arc[])[];
  readonly loose: (readonly Arc[])[];
  hasLoose = false;
  /** The firm arcs, and by task, the other end of each. */
  firm: readonly Arc[] = [];
  before!: Lists;
  after!: Lists;
  /** The tasks in an order that the firm arcs follow. */
  order!: Int32Array;
  /** By task: its cluster, which is as far as a loose arc can push. */
  clusters!: Int32Array;
  readonly shortest: Float64Array;

  private constructor(private readonly project: Project) {
    this.special = new Array(project.size).fill(NO_ARCS);
    this.loose = new Array(project.size).fill(NO_ARCS);
    this.shortest = Float64Array.from(project.tasks, shortestOf);
  }

  static *of(project: Project, clock: Clock): Steps<Precedences> {
    const precedences = new Precedences(project);
    for (const _ of precedences.build()) if (clock.spend(TICKS_PER_ITEM * (project.size + project.arcs.length))) yield;
    return precedences;
  }

  /** The least time from the start of the one task to that of the other, if both are as short as they can be. */
  distanceOf({ from, to, lag }: Arc): number {
    return lag + (from & 1) * this.shortest[from >> 1] - (to & 1) * this.shortest[to >> 1];
  }

  /** Lowers the time of each point to what the times of later points allow, along arcs that always hold, or `all`. */
  tighten(latest: Float64Array, all = false): void {
    const { order, shortest } = this;
    const sure = this.firm.filter(({ whenTo, whenFrom }) => all || (whenTo === null && whenFrom === null));
    const outgoing = new Lists(order.length, sources(sure), [...sure.keys()]);
    for (let k = order.length - 1; k >= 0; k--) {
      const i = order[k];
      for (let at = outgoing.first[i]; at < outgoing.first[i + 1]; at++) {
        const { from, to, lag } = sure[outgoing.items[at]];
        latest[from] = Math.min(latest[from], latest[to] - lag);
      }
      latest[2 * i] = Math.min(latest[2 * i], latest[2 * i + 1] - shortest[i]);
    }
  }

  private *build(): Steps {
    const { size } = this.project;
    const arcs = this.project.arcs.filter(({ from, to }) => from >> 1 !== to >> 1);
    const forwards = arcs.filter((arc) => this.distanceOf(arc) >= 0);
    const knots = componentsOf(new Lists(size, sources(forwards), targets(forwards))).of;
    yield;
    const isFirm = (arc: Arc): boolean =>
      this.distanceOf(arc) >= 0 && (knots[arc.from >> 1] !== knots[arc.to >> 1] || arc.from < arc.to);
    this.firm = arcs.filter(isFirm);
    const [from, to] = [sources(this.firm), targets(this.firm)];
    this.before = new Lists(size, to, from);
    this.after = new Lists(size, from, to);
    yield;
    this.order = Int32Array.from(knots.keys()).sort((a, b) => knots[a] - knots[b] || a - b);
    yield;
    const plain: Arc[] = [];
    for (const arc of arcs) {
      if ((arc.to & 1) === 0 && arc.whenFrom === null && arc.whenTo === null) plain.push(arc);
      else append(this.special, arc.to >> 1, arc);
      if (isFirm(arc)) continue;
      append(this.loose, arc.from >> 1, arc);
      this.hasLoose = true;
      from.push(arc.from >> 1, arc.to >> 1);
      to.push(arc.to >> 1, arc.from >> 1);
    }
    yield;
    this.clusters = componentsOf(new Lists(size, from, to)).of;
    this.sources = new Lists(size, targets(plain), [...plain.keys()]);
    const { items } = this.sources;
    this.lags = Float64Array.from(items, (k) => plain[k].lag);
    for (let at = 0; at < items.length; at++) items[at] = plain[items[at]].from;
    yield;
  }
}

function sources(arcs: readonly Arc[]): number[] {
  return arcs.map(({ from }) => from >> 1);
}

function targets(arcs: readonly Arc[]): number[] {
  return arcs.map(({ to }) => to >> 1);
}

function append(lists: (readonly Arc[])[], i: number, arc: Arc): void {
  if (lists[i] === NO_ARCS) lists[i] = [arc];
  else (lists[i] as Arc[]).push(arc);
}
