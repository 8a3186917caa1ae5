// Rule: the user's own, and a fixed scope that it accepts must satisfy the user's meaning.
// Explanation: the user's own; by default the scope's bounds, and its holes too if it wakes on them or has read any.
// Level and cost: the user's own, plus O(1) a run and a call of `holds` the first times that the scope becomes fixed.
import {
  describeValue,
  type Facts,
  type Literal,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { blame, type Definition, isSolution, PRIORITIES } from './definition';
import { CheckedFacts } from './reasons';
import type { Scope } from './scope';
import { Asked, GuardedStore, Phase } from './store';
import type { WakeEvent } from './types';

/** The clock is read by the work counted, so code of unknown cost must count as dear for time limits to hold. */
const UNKNOWN_COST = 512;

/** How often a fixed scope is checked on the spot. After that, the check of every solution is left to find a fault. */
const EARLY_CHECKS = 256;

function eventsOf(wake: WakeEvent): Wake {
  // A variable cannot become fixed unless a bound moves.
  if (wake === 'bounds') return Wake.Bounds;
  if (wake === 'domain') return Wake.Domain;
  return Wake.Fixed | (wake === 'min' ? Wake.Min : wake === 'max' ? Wake.Max : 0);
}

export class CustomPropagator implements Propagator {
  readonly name: string;
  readonly scope: readonly Var[];
  readonly priority: Priority;
  readonly idempotent: boolean;
  readonly cost: number | undefined;
  private readonly definition: Definition;
  private guarded!: GuardedStore;
  private checksLeft = EARLY_CHECKS;

  constructor(private readonly operands: Scope) {
    const { definition, vars } = operands;
    const { priority } = definition;
    this.definition = definition;
    this.name = definition.name;
    this.scope = vars;
    this.priority = PRIORITIES.indexOf(priority ?? 'linear');
    // The promise is about distinct variables: with one of them twice, a pruning changes what was read before it.
    this.idempotent = definition.idempotent && new Set(vars.map((x) => x >> 1)).size === vars.length;
    this.cost = priority === undefined || priority === 'slow' ? UNKNOWN_COST + 8 * vars.length : undefined;
  }

  get readsHoles(): boolean {
    return this.guarded.readsHoles;
  }

  attach(setup: Setup): void {
    const { wakes, trackChanges } = this.definition;
    this.guarded = new GuardedStore(this.operands, setup);
    this.scope.forEach((x, i) => {
      setup.watch(x, eventsOf(wakes[i]), trackChanges ? i : undefined);
    });
  }

  propagate(store: Store): boolean {
    const { guarded } = this;
    const { top } = store;
    let answer: unknown;
    guarded.phase = Phase.Running;
    try {
      answer = this.definition.propagate(guarded);
    } catch (thrown) {
      guarded.phase = Phase.Idle;
      throw blame(this.definition, 'propagate', thrown);
    }
    const phase = guarded.phase as Phase;
    guarded.phase = Phase.Idle;
    if (answer === false || phase === Phase.Failed) return false;
    // With a forgotten `return`, the store still knows how the call went.
    if (answer !== true && answer !== undefined) {
      throw this.operands.misuse(`must return true or false from propagate(), but returned ${describeValue(answer)}`);
    }
    if (this.checksLeft > 0 && this.operands.isFixed(store)) {
      return this.verify(store, phase === Phase.Entailed || store.top === top);
    }
    return phase !== Phase.Entailed || store.entail();
  }

  explain(why: Facts, hint: number, _x: Var, bound: number): void {
    const asked = hint & 3;
    const wanted = asked === Asked.Same ? bound : asked === Asked.Negated ? 0 - bound : Number.NaN;
    try {
      this.definition.explain?.(new CheckedFacts(this.operands, why), hint >> 2, wanted);
    } catch (thrown) {
      throw blame(this.definition, 'explain', thrown);
    }
  }

  /** A call that fixed the scope itself may not have seen the outcome, so it is not yet the propagator's last word. */
  private verify(store: Store, isLastWord: boolean): boolean {
    const { operands } = this;
    this.checksLeft--;
    if (isSolution(this.definition, operands.values(store))) return store.entail();
    if (!isLastWord) return store.runAgain();
    const values = operands.show(operands.values(store));
    throw operands.misuse(`is unsound: propagate() accepts the non-solution ${values}, for which holds() is false`);
  }
}

/** The user's propagator runs only once its guard is true. This makes the guard false at a fixed non-solution. */
export function refuter(scope: Scope, guard: Literal): Propagator {
  return {
    name: 'check',
    scope: scope.vars,
    priority: Priority.Linear,
    idempotent: true,
    attach(setup: Setup): void {
      for (const x of scope.vars) setup.watch(x, Wake.Fixed);
    },
    propagate: (store: Store): boolean =>
      store.isFixed(guard) ||
      !scope.isFixed(store) ||
      isSolution(scope.definition, scope.values(store)) ||
      store.setTrue(guard ^ 1),
  };
}
