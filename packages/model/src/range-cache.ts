import { Domain } from '@tautline/core';

const SLOTS = 1024;

/** Lets variables with the same bounds share a domain, which is larger than a variable and slower to make. */
export class RangeCache {
  private readonly known = new Map<number, Domain>();

  of(min: number, max: number): Domain {
    const slot = (37 * min + max) & (SLOTS - 1);
    const known = this.known.get(slot);
    if (known?.min === min && known.max === max) return known;
    const domain = Domain.range(min, max);
    this.known.set(slot, domain);
    return domain;
  }
}
