import { Map as ImmutableMap } from 'immutable';
import { withRoom } from './arrays';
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
  /** By variable, halved: its key if it is tracked, and whether it is in `stale`. */
  private readonly keys: (Key | undefined)[] = [];
  private isStale = new Uint8Array(64);
  private stale: Var[] = [];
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
    while (this.keys.length <= x >> 1) this.keys.push(undefined);
    this.keys[x >> 1] = key;
    this.isStale = withRoom(this.isStale, this.keys.length);
    this.markStale(x);
    if (this.dropped.size > 0) this.dropped.delete(key);
  }

  untrack(key: Key, x: Var): void {
    this.keys[x >> 1] = undefined;
    this.dropped.add(key);
  }

  take(changes?: DomainChange<Key>[]): ImmutableMap<Key, Domain> {
    this.readTrail(this.trailRead);
    this.trailRead = this.engine.top;
    const isFirst = this.domains.size === 0;
    this.domains = this.domains.withMutations((domains) => {
      for (const key of this.dropped) domains.delete(key);
      for (const x of this.stale) {
        const variable = this.keys[x >> 1];
        this.isStale[x >> 1] = 0;
        if (variable === undefined) continue;
        const before = isFirst ? undefined : domains.get(variable);
        const after = this.engine.domain(x);
        if (after.equals(before)) continue;
        domains.set(variable, after);
        changes?.push({ variable, before, after });
      }
    });
    this.stale = [];
    this.dropped.clear();
    return this.domains;
  }

  private readTrail(from: number): void {
    const { entryVar, top } = this.engine;
    for (let i = from; i < top; i++) {
      const x = (entryVar[i] < 0 ? ~entryVar[i] : entryVar[i]) & ~1;
      if (x >> 1 < this.keys.length) this.markStale(x);
    }
  }

  private markStale(x: Var): void {
    if (this.isStale[x >> 1] === 0) this.stale.push(x);
    this.isStale[x >> 1] = 1;
  }
}
