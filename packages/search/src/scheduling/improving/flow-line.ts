// A project as a flow line: jobs that all pass the same machines in turn, in one order, with set-ups, and lags that may
// forbid waiting or block a machine. With the heads and tails of a sequence, all places for a job are priced in one pass.
// Source: Taillard, "Some efficient heuristic methods for the flow shop sequencing problem", 1990.
import { NONE } from '@tautline/core';
import { later } from '../decoding/shifts';
import type { Workshop } from '../decoding/workshop';
import type { Setups } from '../project';

/** Whether the coarsest units are such jobs, and a makespan is to be kept low. */
export function isFlowLine({ project, levels: [{ members, count, before }] }: Workshop): boolean {
  const { tasks, size, makespanWeight } = project;
  const stages = size / count;
  const machineAt = (place: number): number => project.machineOf(tasks[members.items[place]][0]);
  return (
    makespanWeight > 0 &&
    count > 3 &&
    before.items.length === 0 &&
    tasks.every((modes) => modes.length === 1) &&
    members.first.every((first, job) => first === job * stages) &&
    members.items.every((_, place) => machineAt(place) !== NONE && machineAt(place) === machineAt(place % stages)) &&
    new Set(members.of(0).map((_, stage) => machineAt(stage))).size === stages
  );
}

export class FlowLine {
  readonly stages: number;
  /** What `bestPlace` has found the makespan to be. */
  makespan = 0;
  /** By job and stage. The lags are from the end of the stage before. */
  readonly durations: Float64Array;
  private readonly families: Int32Array;
  private readonly leastLags: Float64Array;
  private readonly mostLags: Float64Array;
  /** Whether the task holds its machine for as long as the next must wait. */
  private readonly blocks: Uint8Array;
  private readonly hasMostLags: boolean;
  private readonly setups: (Setups['times'] | null)[];
  private readonly hasSetups: boolean;
  /** By job. */
  private readonly releases: Float64Array;
  private readonly deliveries: Float64Array;
  /** By place and stage: when the jobs before it end, and the time from the start of its job on. A last row is for trials. */
  private readonly heads: Float64Array;
  private readonly tails: Float64Array;
  /** By place: the makespan that the jobs from it on have by their releases alone. */
  private readonly floors: Float64Array;

  constructor({ project, precedences, levels: [{ members, count }] }: Workshop) {
    const { tasks, resources, arcs, size } = project;
    const stages = size / count;
    const modes = Array.from(members.items, (i) => tasks[i][0]);
    const places = new Int32Array(size);
    for (const [place, i] of members.items.entries()) places[i] = place;
    this.stages = stages;
    this.durations = Float64Array.from(modes, ({ shortest }) => shortest);
    this.families = Int32Array.from(modes, ({ uses }) => uses[0].amount);
    this.blocks = Uint8Array.from(modes, ({ shortest, longest }) => Number(longest > shortest));
    this.leastLags = new Float64Array(size).fill(-Infinity);
    this.mostLags = new Float64Array(size).fill(Infinity);
    for (const arc of arcs) {
      const [from, to, distance] = [places[arc.from >> 1], places[arc.to >> 1], precedences.distanceOf(arc)];
      if (to === from + 1) this.leastLags[to] = Math.max(this.leastLags[to], distance - this.durations[from]);
      if (to === from - 1) this.mostLags[from] = Math.min(this.mostLags[from], 0 - distance - this.durations[to]);
    }
    this.hasMostLags = this.mostLags.some(Number.isFinite);
    this.setups = modes.slice(0, stages).map(({ uses }) => resources[uses[0].resource].setups?.times ?? null);
    this.hasSetups = this.setups.some((times) => times !== null);
    this.releases = Float64Array.from({ length: count }, (_, job) => modes[job * stages].earliest);
    this.deliveries = Float64Array.from({ length: count }, (_, job) => {
      const { startTail, endTail, shortest } = modes[(job + 1) * stages - 1];
      return Math.max(endTail, startTail - shortest);
    });
    this.heads = new Float64Array((count + 2) * stages).fill(-Infinity);
    this.tails = new Float64Array((count + 1) * stages);
    this.floors = new Float64Array(count + 1);
  }

  /** Where among the first `length` of a sequence a job makes the makespan least. Of equals, it takes the first or the last. */
  bestPlace(sequence: Int32Array, length: number, job: number, prefersLast: boolean): number {
    const { stages, heads, tails, floors, deliveries } = this;
    const trial = heads.length - stages;
    tails.fill(-Infinity, length * stages, (length + 1) * stages);
    floors[length] = -Infinity;
    for (let place = length - 1; place >= 0; place--) {
      this.precede(sequence[place], place + 1 < length ? sequence[place + 1] : NONE, place * stages);
      floors[place] = later(floors[place + 1], this.releases[sequence[place]] + tails[place * stages]);
    }
    let best = 0;
    this.makespan = Infinity;
    for (let place = 0, reached = -Infinity; place <= length; place++) {
      const row = place * stages;
      const previous = place > 0 ? sequence[place - 1] : NONE;
      const next = place < length ? sequence[place] : NONE;
      let makespan = later(later(reached, floors[place]), this.follow(job, previous, row, trial) + deliveries[job]);
      for (let k = 0; k < stages; k++)
        makespan = later(makespan, heads[trial + k] + this.setup(job, next, k) + tails[row + k]);
      if (makespan < this.makespan || (prefersLast && makespan === this.makespan)) {
        this.makespan = makespan;
        best = place;
      }
      if (next !== NONE) reached = later(reached, this.follow(next, previous, row, row + stages) + deliveries[next]);
    }
    return best;
  }

  private setup(first: number, second: number, stage: number): number {
    if (!this.hasSetups || first === NONE || second === NONE) return 0;
    const { families, stages } = this;
    return this.setups[stage]?.[families[first * stages + stage]][families[second * stages + stage]] ?? 0;
  }

  /** Writes the ends of a job that comes after the heads at `from`, and returns its last. */
  private follow(job: number, previous: number, from: number, to: number): number {
    const { stages, heads, durations, leastLags, mostLags, blocks } = this;
    const base = job * stages;
    let end = later(this.releases[job], heads[from] + this.setup(previous, job, 0)) + durations[base];
    heads[to] = end;
    for (let k = 1; k < stages; k++) {
      end = later(end + leastLags[base + k], heads[from + k] + this.setup(previous, job, k)) + durations[base + k];
      heads[to + k] = end;
    }
    for (let k = stages - 1, start = end - durations[base + k]; this.hasMostLags && k > 0; k--) {
      const own = heads[to + k - 1];
      heads[to + k - 1] = later(own, start - mostLags[base + k]);
      start = (blocks[base + k - 1] === 1 ? own : heads[to + k - 1]) - durations[base + k - 1];
    }
    return end;
  }

  /** Writes the tails of a job in a row, from those of the next in the row after. */
  private precede(job: number, next: number, row: number): void {
    const { stages, tails, durations, leastLags, mostLags, blocks } = this;
    const base = job * stages;
    for (let k = stages - 1, rest = this.deliveries[job]; k >= 0; k--) {
      tails[row + k] = durations[base + k] + later(rest, this.setup(job, next, k) + tails[row + stages + k]);
      rest = leastLags[base + k] + tails[row + k];
    }
    for (let k = 1; this.hasMostLags && k < stages; k++) {
      const held = this.setup(job, next, k - 1) + tails[row + stages + k - 1];
      const fromEnd = blocks[base + k - 1] === 1 ? held : tails[row + k - 1] - durations[base + k - 1];
      tails[row + k] = later(tails[row + k], fromEnd - mostLags[base + k]);
    }
  }
}
