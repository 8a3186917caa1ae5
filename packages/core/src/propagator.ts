import type { Cell } from './cells';
import type { Inbox } from './inbox';
import type { Var } from './literal';
import type { Facts } from './reason';
import type { Store } from './store';

/** How much a constraint prunes: Definitions 1 to 4 of "Finite Domain Bounds Consistency Revisited". */
export type Consistency = 'domain' | 'boundsD' | 'boundsZ' | 'boundsR';

/** The changes of a variable that wake a propagator. Min and Max follow the sign of the variable. */
export enum Wake {
  Min = 1,
  Max = 2,
  Fixed = 4,
  Hole = 8,
  Bounds = 3,
  Domain = 11,
}

/** Cheap propagators reach their common fixpoint before a dearer one runs. */
export enum Priority {
  Constant = 0,
  Linear = 1,
  Quadratic = 2,
  Slow = 3,
}

/** What a propagator can ask for while it is being attached. */
export interface Setup {
  readonly store: Store;
  /** Subscribes to changes of x. With a `token` (from 0 up), each change also puts it into the inbox. */
  watch(x: Var, events: Wake, token?: number): void;
  /** The tokens of the variables that changed. It holds every token at the first run, and is emptied on failure. */
  inbox(): Inbox;
  /** `count` consecutive reversible numbers, used through `store.cells`. */
  cell(value: number, count?: number): Cell;
}

/** The contract between the engine and a propagator. It runs once when posted, and then whenever it is woken. */
export interface Propagator {
  readonly name: string;
  /** The level that it reaches at its fixpoint, if it is exactly one of the four. */
  readonly consistency?: Consistency;
  /** Every variable that it reads. The default reason is their domains. */
  readonly scope: ArrayLike<Var>;
  readonly priority: Priority;
  /** Whether one run reaches its own fixpoint. If so its own prunings wake it only when a bound falls into a hole. */
  readonly idempotent: boolean;
  /** The ticks that a run costs (about 10 ns each), if its priority and scope give a poor guess. */
  readonly cost?: number;
  /** Makes the default reason name holes, for a propagator that reads them though they do not wake it. */
  readonly readsHoles?: boolean;
  attach(setup: Setup): void;
  /** Prunes, and returns false on failure. Once its scope is fixed it must fail unless the constraint holds. */
  propagate(store: Store): boolean;
  /**
   * States the facts behind a pruning that was given a hint for a reason.
   * - After setMin, setMax or setTrue they must imply `x >= bound` for the signed x, maybe less than was set.
   * - After remove or removeRange, x is the unsigned variable and `bound` a value removed; explain the whole call.
   * - After fix, go by the hint alone. After fail, x is NONE.
   */
  explain?(why: Facts, hint: number, x: Var, bound: number): void;
}
