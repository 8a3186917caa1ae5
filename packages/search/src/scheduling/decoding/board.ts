import { type Mode, type Project, Sharing } from '../project';
import { later } from './shifts';
import { MachineTimeline, type Meter, PoolTimeline } from './timelines';

/** The timelines of all resources. */
export class Board {
  readonly meter: Meter = { steps: 0 };
  reach = 0;
  /** By resource: one of the two. */
  private readonly machines: (MachineTimeline | null)[];
  private readonly pools: (PoolTimeline | null)[];
  private readonly isTaken: Uint8Array;
  private readonly hasSetups: boolean;

  constructor(private readonly project: Project) {
    const { resources, tasks } = project;
    const counts = new Int32Array(resources.length);
    for (const modes of tasks) for (const { uses } of modes) for (const { resource } of uses) counts[resource]++;
    for (const modes of tasks) for (const { fills } of modes) for (const { resource } of fills) counts[resource]++;
    this.machines = resources.map((each, r) =>
      each.sharing === Sharing.Pool ? null : new MachineTimeline(each, counts[r], this.meter),
    );
    this.pools = resources.map((each, r) =>
      each.sharing === Sharing.Pool ? new PoolTimeline(each, counts[r], this.meter) : null,
    );
    this.isTaken = Uint8Array.from(resources, ({ sharing }) => Number(sharing !== Sharing.Breaks));
    this.hasSetups = resources.some(({ setups }) => setups !== null);
  }

  /** Whether what is fixed is too much already. It must be empty. */
  get isOverbooked(): boolean {
    return [...this.machines, ...this.pools].some((timeline) => timeline?.isOverbooked);
  }

  /** Says before how many of a machine's latest tasks another may be put. It must be empty. */
  setReach(reach: number): void {
    this.reach = reach;
    this.machines.forEach((machine, r) => {
      if (machine !== null) machine.reach = this.project.orderedMachines.has(r) ? 0 : reach;
    });
  }

  /** Raises a least start and a least end to the first span that a mode has room in, unless that ends at `limit` or later. */
  fit(mode: Mode, span: Float64Array, limit: number): boolean {
    const { uses, shifts, shortest } = mode;
    const count = uses.length;
    const leastEnd = span[1];
    let start = span[0];
    if (leastEnd > start + shortest)
      start = later(start, shifts === null ? leastEnd - mode.longest : shifts.startFor(leastEnd, mode.longest));
    for (let k = 0, passed = 0; ; ) {
      let end = later(start + shortest, leastEnd);
      if (shifts !== null) {
        start = shifts.resume(start);
        end = shifts.endOf(start, shortest);
        if (end < leastEnd) end = shifts.resume(leastEnd - 1) + 1;
        this.meter.steps += 3;
      }
      if (end >= limit) return false;
      const tried = start;
      for (; passed < count && start === tried; k = k + 1 === count ? 0 : k + 1) {
        const { resource, from, to, followsEnd, amount } = uses[k];
        const until = (followsEnd ? end : start) + to;
        const length = (followsEnd ? shortest : 0) + to - from;
        const machine = this.machines[resource];
        const room =
          machine === null
            ? (this.pools[resource] as PoolTimeline).firstRoom(start + from, until, length, amount)
            : machine.firstRoom(start + from, until, length, amount);
        start = room - from;
        // A later start may span other breaks, so the room that was found for it is not yet sure.
        passed = start === tried ? passed + 1 : Number(shifts === null);
      }
      if (start === tried && mode.filter !== null) {
        start = later(start, mode.filter.firstFrom(start));
        passed = 0;
      }
      if (start > tried) continue;
      span[0] = start;
      span[1] = end;
      return true;
    }
  }

  /** The timeline of the one machine that a mode needs, if it needs nothing else and has one length. */
  soleMachineOf({
    uses,
    fills,
    shifts,
    filter,
    shortest,
    longest,
    earliest,
    earliestEnd,
  }: Mode): MachineTimeline | null {
    if (
      uses.length !== 1 ||
      fills.length > 0 ||
      shifts !== null ||
      filter !== null ||
      shortest < longest ||
      earliestEnd > earliest + shortest
    )
      return null;
    const [{ resource, from, to, followsEnd }] = uses;
    return this.isTaken[resource] === 1 && from === 0 && to === (followsEnd ? 0 : shortest)
      ? this.machines[resource]
      : null;
  }

  /** What the span that was last found for a mode adds to set-ups. */
  setupOf({ uses }: Mode): number {
    let total = 0;
    for (let k = 0; this.hasSetups && k < uses.length; k++) total += this.machines[uses[k].resource]?.addedSetup ?? 0;
    return total;
  }

  /** Returns what it adds to set-ups. */
  book(mode: Mode, start: number, end: number): number {
    const { uses, fills } = mode;
    for (let k = 0; k < uses.length; k++) {
      const { resource, from, to, followsEnd, amount } = uses[k];
      const until = (followsEnd ? end : start) + to;
      const machine = this.machines[resource];
      if (machine === null) (this.pools[resource] as PoolTimeline).book(start + from, until, amount);
      else if (this.isTaken[resource] === 1) machine.book(start + from, until, amount);
    }
    for (let k = 0; k < fills.length; k++) {
      const { resource, isAtEnd, offset, until, amount } = fills[k];
      (this.pools[resource] as PoolTimeline).book((isAtEnd ? end : start) + offset, until, -amount);
    }
    return this.setupOf(mode);
  }

  /** Takes back all bookings, which is quicker than one by one. */
  clear(): void {
    for (const machine of this.machines) machine?.clear();
    for (const pool of this.pools) pool?.clear();
  }

  unbook({ uses, fills }: Mode): void {
    for (let k = fills.length - 1; k >= 0; k--)
      (this.pools[fills[k].resource] as PoolTimeline).unbook(-fills[k].amount);
    for (let k = uses.length - 1; k >= 0; k--) {
      const { resource, amount } = uses[k];
      const machine = this.machines[resource];
      if (machine === null) (this.pools[resource] as PoolTimeline).unbook(amount);
      else if (this.isTaken[resource] === 1) machine.unbook();
    }
  }
}
