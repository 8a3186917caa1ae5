// x + y + z = total, the commonest equation, with the loops of LinearEqual written out.
import type { Store, Var } from '@tautline/core';
import { LinearEqual } from './linear-equal';
import type { Terms } from './terms';

export class UnitTriple extends LinearEqual {
  private readonly x: Var;
  private readonly y: Var;
  private readonly z: Var;

  constructor(terms: Terms, total: number) {
    super(terms, total);
    this.x = terms.vars[0];
    this.y = terms.vars[1];
    this.z = terms.vars[2];
  }

  override propagate(store: Store): boolean {
    const { x, y, z, total } = this;
    const { lb } = store;
    const minX = lb[x];
    const minY = lb[y];
    const minZ = lb[z];
    const maxX = 0 - lb[x ^ 1];
    const maxY = 0 - lb[y ^ 1];
    const maxZ = 0 - lb[z ^ 1];
    const rise = total - minX - minY - minZ;
    const fall = maxX + maxY + maxZ - total;
    if (rise < 0 || fall < 0) return store.fail(rise < 0 ? 6 : 7);
    return (
      (maxX - minX <= rise || store.setMax(x, minX + rise, 0)) &&
      (maxX - minX <= fall || store.setMin(x, maxX - fall, 1)) &&
      (maxY - minY <= rise || store.setMax(y, minY + rise, 2)) &&
      (maxY - minY <= fall || store.setMin(y, maxY - fall, 3)) &&
      (maxZ - minZ <= rise || store.setMax(z, minZ + rise, 4)) &&
      (maxZ - minZ <= fall || store.setMin(z, maxZ - fall, 5))
    );
  }
}
