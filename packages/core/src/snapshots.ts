import { Map as ImmutableMap } from 'immutable';
import type { Domain } from './domain';
import type { Engine } from './engine';
import type { Var } from './literal';

export interface DomainChange<Key> {
  readonly variable: Key;
  /** Undefined for a variable that the previous snapshot did not have. */
  readonly before: Domain | undefined;
  readonly after: Domain;
}

/** Persistent copies of the base level's domains. Each costs only what changed since the last. */
export class Snapshots<Key> {
  private domains = ImmutableMap<Key, Domain>();
  private readonly keys = new Map<Var, Key>();
  private readonly stale = new Set<Var>();
  private readonly dropped = new Set<Key>();
  private trailRead = 0;

  constructor(private readonly engine: Engine) {
    this.trailRead = engine.top;
    engine.beforeRewrite = (position) => {
      this.readTrail(Math.min(position, this.trailRead));
      this.trailRead = position;
    };
  }

  track(key: Key, x: Var): void {
    this.keys.set(x, key);
    this.stale.add(x);
    this.dropped.delete(key);
  }

  untrack(key: Key, x: Var): void {
    this.keys.delete(x);
    this.stale.delete(x);
    this.dropped.add(key);
  }

  take(changes?: DomainChange<Key>[]): ImmutableMap<Key, Domain> {
    this.readTrail(this.trailRead);
    this.trailRead = this.engine.top;
    this.domains = this.domains.withMutations((domains) => {
      for (const key of this.dropped) domains.delete(key);
      for (const x of this.stale) {
        const variable = this.keys.get(x) as Key;
        const before = domains.get(variable);
        const after = this.engine.domain(x);
        if (after.equals(before)) continue;
        domains.set(variable, after);
        changes?.push({ variable, before, after });
      }
    });
    this.stale.clear();
    this.dropped.clear();
    return this.domains;
  }

  private readTrail(from: number): void {
    const { entryVar, top } = this.engine;
    for (let i = from; i < top; i++) {
      const x = (entryVar[i] < 0 ? ~entryVar[i] : entryVar[i]) & ~1;
      if (this.keys.has(x)) this.stale.add(x);
    }
  }
}
