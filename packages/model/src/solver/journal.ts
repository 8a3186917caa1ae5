import type { AddedConstraint, Model } from '../model';

/** How much of a model there is at one moment. A model only grows. */
export interface Extent {
  readonly variables: number;
  readonly constraints: number;
}

/** All that a solver has been told, from which an engine can be built at any time. */
export class Journal {
  /** What was added to the solver before the first `push`, and after each. */
  readonly frames: AddedConstraint[][] = [[]];
  readonly disabled = new Set<string>();
  /** Names that were disabled when their last constraint was popped. Switching them is no slip, and does nothing. */
  readonly popped = new Set<string>();
  /** Whether a constraint has ever been switched off. Until then, named constraints need no switches. */
  hasSwitches = false;

  constructor(readonly model: Model) {}

  get depth(): number {
    return this.frames.length - 1;
  }

  get extent(): Extent {
    return { variables: this.model.variables.length, constraints: this.model.constraints.length };
  }

  /** Closes the latest frame. A switch goes with its constraints, so that a new one of that name holds. */
  pop(): void {
    const gone = new Set(this.frames.pop()?.map(({ name }) => name));
    for (const name of this.disabled) {
      if (!gone.has(name) || this.isNamed(name)) continue;
      this.disabled.delete(name);
      this.popped.add(name);
    }
  }

  isNamed(name: string): boolean {
    return this.all().some((added) => added.name === name);
  }

  isEnabled({ name }: AddedConstraint): boolean {
    return name === undefined || !this.disabled.has(name);
  }

  /** The model's constraints and the solver's own, switched on or not. */
  all(extent: Extent = this.extent): AddedConstraint[] {
    return this.model.constraints.slice(0, extent.constraints).concat(...this.frames);
  }

  active(extent: Extent = this.extent): AddedConstraint[] {
    return this.disabled.size === 0 ? this.all(extent) : this.all(extent).filter((added) => this.isEnabled(added));
  }
}
