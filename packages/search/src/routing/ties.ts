import type { Clock, Steps } from '@tautline/core';
import type { Chain } from './dimensions';
import type { Tie } from './network';
import type { RowIndex } from './row-index';

/** Nodes that share the variable of a label, and nodes whose times the model puts in order. */
export function* tiesOf(index: RowIndex, chains: readonly Chain[], size: number, clock: Clock): Steps<Tie[][]> {
  const ties = Array.from({ length: size }, (): Tie[] => []);
  const tie = (node: number, other: number, kind: Tie['kind']): void => {
    if (!ties[node].some((each) => each.node === other && each.kind === kind)) ties[node].push({ node: other, kind });
  };
  for (const { reaching, leaving, stay, isLabel, transit } of chains) {
    const stops = Array.from(reaching.keys()).filter((node) => stay[node] > -Infinity);
    const nodeOf = new Map(stops.flatMap((node) => [[reaching[node], node] as const, [leaving[node], node] as const]));
    let isRising = !isLabel;
    for (const tail of isLabel ? [] : stops) {
      isRising &&= stops.every((head) => transit[tail * size + head] >= 0 || transit[tail * size + head] === -Infinity);
      if (clock.spend(size)) yield;
    }
    for (const node of stops) {
      const lower = isRising ? index.lowerViews(reaching[node], (x) => nodeOf.has(x), clock) : [];
      for (const { x, offset } of isLabel ? [{ x: reaching[node], offset: 0 }] : lower) {
        const other = nodeOf.get(x) ?? node;
        if (other === node || offset < 0) continue;
        tie(node, other, isLabel ? 'together' : 'before');
        tie(other, node, isLabel ? 'together' : 'after');
      }
      if (clock.spend(20)) yield;
    }
  }
  return ties;
}
