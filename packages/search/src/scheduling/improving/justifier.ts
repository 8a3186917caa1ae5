// Justification schedules a plan backwards and then forwards again, which closes gaps. The backward pass only serves to
// order the tasks, so it knows no dates, breaks or set-ups.
// Source: Valls, Ballestín and Quintanilla, "Justification and RCPSP: a technique that pays", 2005.
import type { Steps } from '@tautline/core';
import { Workshop } from '../decoding/workshop';
import { Mode, type Plan, Project, Sharing } from '../project';

/** A project in negated time, in which each end is a start. */
function* mirrorOf({ project, precedences, clock }: Workshop): Steps<Project> {
  const { tasks, resources, arcs } = project;
  const mirror = new Project();
  for (const resource of resources) mirror.resources.push({ ...resource, setups: null, bookings: [] });
  for (const modes of tasks) {
    mirror.tasks.push(modes.map((mode) => mirrorMode(project, mode)));
    if (clock.spend(50 * modes.length)) yield;
  }
  const isRigid = tasks.map((modes, i) => modes.every(({ longest }) => longest === precedences.shortest[i]));
  for (const { from, to, lag, whenFrom, whenTo } of arcs) {
    // An arc from an end is one to a start in the mirror, which is the cheaper kind.
    const shift = (from & 1) === 0 && isRigid[from >> 1] ? 1 : 0;
    const rest = lag - shift * precedences.shortest[from >> 1];
    mirror.arcs.push({ from: to ^ 1, to: (from + shift) ^ 1, lag: rest, whenFrom: whenTo, whenTo: whenFrom });
    if (clock.spend(10)) yield;
  }
  return mirror;
}

function mirrorMode({ resources }: Project, { shortest, longest, uses }: Mode): Mode {
  const mode = new Mode();
  mode.shortest = shortest;
  mode.longest = longest;
  for (const { resource, from, to, followsEnd, amount } of uses) {
    if (resources[resource].sharing === Sharing.Breaks) continue;
    mode.uses.push({ resource, from: (followsEnd ? 0 : shortest) - to, to: 0 - from, followsEnd: true, amount });
  }
  return mode;
}

export class Justifier {
  private readonly keys: Float64Array;

  private constructor(
    private readonly forwards: Workshop,
    private readonly backwards: Workshop,
  ) {
    this.keys = new Float64Array(forwards.project.size);
    backwards.reset();
  }

  static *of(workshop: Workshop): Steps<Justifier> {
    return new Justifier(workshop, yield* Workshop.of(yield* mirrorOf(workshop), workshop.clock, workshop.random));
  }

  /** Justifies the plan of the workshop's decoder. */
  *justify(): Steps<Plan> {
    const { forwards, backwards } = this;
    this.listAgainst(forwards.decoder.plan, backwards);
    yield* backwards.decoder.decode();
    this.listAgainst(backwards.decoder.plan, forwards);
    return yield* forwards.decode();
  }

  private listAgainst({ times, modes }: Plan, workshop: Workshop): void {
    const { keys } = this;
    const { finest } = workshop;
    for (let i = 0; i < keys.length; i++) keys[finest.of[i]] = 0 - times[2 * i + 1];
    workshop.listBy(finest, keys);
    workshop.decoder.wishes.set(modes);
  }
}
