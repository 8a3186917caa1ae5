import { type DomainChange, type Engine, type Literal, Snapshots, TRUE } from '@tautline/core';
import { Lemmas, type Steps, settle } from '@tautline/search';
import { Compiler } from '../compile/compiler';
import type { IntVar } from '../expressions/nodes';
import { postAtLevel } from '../levels/index';
import type { AddedConstraint } from '../model';
import { asDomains, type Domains } from './domains';
import type { Extent, Journal } from './journal';

const TICKS_PER_CONSTRAINT = 200;

/** How far the journal had been compiled when a frame was opened. */
interface Mark extends Extent {
  readonly depth: number;
  readonly additions: number;
}

/** Posts guard -> constraint, at the level that was asked for. */
export function postAdded(compiler: Compiler, { constraint, consistency }: AddedConstraint, guard: Literal): void {
  if (consistency === undefined) compiler.require(constraint, guard);
  else postAtLevel(compiler, constraint, guard, consistency);
}

/**
 * An engine that follows a journal, a frame for each `push`. What the model gains while a frame is open is compiled in
 * that frame, and again after it closes. Switches are set in a frame of their own, below the others.
 */
export class Runtime {
  readonly compiler: Compiler;
  readonly lemmas = new Lemmas();
  /** The work of compiling what it holds outside every frame, as a measure of the model's size. */
  compilingTicks = 0;

  private readonly switches: Map<string, Literal> | undefined;
  private readonly marks: Mark[] = [];
  private constraints = 0;
  private depth = 0;
  private additions = 0;
  private isSettling = false;
  private snapshots: Snapshots<IntVar> | undefined;
  private tracked = 0;

  constructor(
    private readonly journal: Journal,
    readonly engine: Engine,
  ) {
    this.compiler = new Compiler(this.engine);
    this.switches = journal.hasSwitches ? new Map() : undefined;
  }

  /** Compiles all that is new. It may be abandoned at any yield. */
  *catchUp(extent: Extent): Steps<void> {
    const { engine, compiler, journal } = this;
    const { variables, constraints } = journal.model;
    if (this.isSettling) yield* this.settle();
    yield* compiler.finish();
    for (;;) {
      const { ticks } = engine;
      engine.reserve(extent.variables - compiler.vars.length);
      while (compiler.vars.length < extent.variables) {
        compiler.declare(variables[compiler.vars.length]);
        engine.ticks += 10;
        if (engine.isPastDeadline()) yield;
      }
      while (this.constraints < extent.constraints) {
        if (this.post(constraints[this.constraints++])) yield;
        yield* compiler.finish();
      }
      const additions = journal.frames[this.depth];
      while (this.additions < additions.length) {
        if (this.post(additions[this.additions++])) yield;
        yield* compiler.finish();
      }
      if (engine.baseLevel === 0) this.compilingTicks += engine.ticks - ticks;
      const needsSwitching = this.switches !== undefined && this.marks.length === 0;
      if (!needsSwitching && this.depth === journal.depth) return;
      yield* this.settle();
      this.marks.push({ ...extent, depth: this.depth, additions: this.additions });
      engine.push();
      if (needsSwitching) this.setSwitches();
      else {
        this.depth++;
        this.additions = 0;
      }
    }
  }

  /** Finishes compiling, propagates to the fixpoint, and returns false on failure. */
  *settle(): Steps<boolean> {
    yield* this.compiler.finish();
    this.isSettling = true;
    const consistent = yield* settle(this.engine);
    this.isSettling = false;
    return consistent;
  }

  /** Closes the frames that a search opened, and those that the journal no longer has. */
  unwind(): void {
    while (this.engine.baseLevel > this.marks.length) this.popEngine();
    while (this.depth > this.journal.depth) this.popMark();
  }

  /** Closes all frames, so that the switches are set anew. */
  resetSwitches(): void {
    while (this.marks.length > 0) this.popMark();
  }

  /** The domains at the fixpoint. `changes` gets what differs from the last snapshot. */
  snapshot(changes?: DomainChange<IntVar>[]): Domains {
    const { vars } = this.compiler;
    const { variables } = this.journal.model;
    this.snapshots ??= new Snapshots(this.engine);
    for (; this.tracked < vars.length; this.tracked++)
      this.snapshots.track(variables[this.tracked], vars[this.tracked]);
    return asDomains(this.snapshots.take(changes));
  }

  /** Returns whether it is time to yield. */
  private post(added: AddedConstraint): boolean {
    const { engine, switches } = this;
    const { name } = added;
    if (engine.infeasible) return false;
    if (switches !== undefined && name !== undefined && engine.baseLevel === 0) {
      if (!switches.has(name)) switches.set(name, engine.newBool());
      postAdded(this.compiler, added, switches.get(name) as Literal);
    } else if (this.journal.isEnabled(added)) postAdded(this.compiler, added, TRUE);
    engine.ticks += TICKS_PER_CONSTRAINT;
    return engine.isPastDeadline();
  }

  private setSwitches(): void {
    for (const [name, literal] of this.switches ?? []) {
      this.compiler.narrow(this.engine.setTrue(this.journal.disabled.has(name) ? literal ^ 1 : literal));
    }
  }

  private popMark(): void {
    const mark = this.marks.pop() as Mark;
    const { vars } = this.compiler;
    const { variables } = this.journal.model;
    this.popEngine();
    for (; this.tracked > mark.variables; this.tracked--) {
      this.snapshots?.untrack(variables[this.tracked - 1], vars[this.tracked - 1]);
    }
    vars.length = mark.variables;
    this.constraints = mark.constraints;
    this.depth = mark.depth;
    this.additions = mark.additions;
  }

  private popEngine(): void {
    this.engine.pop();
    this.lemmas.dropAfter(this.engine.baseLevel);
    this.isSettling = false;
  }
}
