// A model may give each vehicle a subcircuit of its own over the same nodes. Their networks are joined into one, with a
// copy of the root for each further vehicle, so that stops can move between vehicles. It is a guess that one vehicle at
// most serves a stop, and that a stop with no prize must be served.
import { type Clock, Domain, type Steps } from '@tautline/core';
import { valueIn } from '@tautline/flat';
import type { Circuit } from './circuits';
import { newChain } from './dimensions';
import type { ReadNetwork } from './read-network';

/** A circuit's successors in a solution of the flat model. */
export function tourIn(solution: Float64Array, { successors }: Circuit): Int32Array {
  return Int32Array.from(successors, ({ x, offset }) => valueIn(solution, x) + offset);
}

/** The node at which a vehicle starts, and the one before it ends. */
function depotOf({ root, circuits }: Pick<ReadNetwork, 'root' | 'circuits'>, vehicle: number): number {
  return vehicle % circuits.length === 0 ? root : circuits[0].successors.length + vehicle - 1;
}

/** A solution as one tour of the network. Undefined if a circuit passes the root by, or two share another node. */
export function joinTours(network: ReadNetwork, solution: Float64Array): Int32Array | undefined {
  const { size, root, circuits } = network;
  const joined = Int32Array.from({ length: size }, (_, node) => node);
  for (const [k, circuit] of circuits.entries()) {
    const next = tourIn(solution, circuit);
    for (const [node, head] of next.entries()) {
      if (node !== root && head === node) continue;
      if (node !== root && (joined[node] !== node || next[root] === root)) return undefined;
      joined[node === root ? depotOf(network, k) : node] = head === root ? depotOf(network, k + 1) : head;
    }
  }
  return joined;
}

/** The tour of each circuit. */
export function splitTour(network: ReadNetwork, joined: Int32Array): Int32Array[] {
  const { root, circuits } = network;
  return circuits.map(({ successors }, k) => {
    const next = Int32Array.from(successors, (_, node) => node);
    let tail = root;
    for (let node = joined[depotOf(network, k)]; node !== root && node < next.length; node = joined[node]) {
      next[tail] = node;
      tail = node;
    }
    next[tail] = root;
    return next;
  });
}

function areAlike(first: ReadNetwork, { size, root, dimensions, peaks, circuits }: ReadNetwork): boolean {
  const isSameShape = size === first.size && root === first.root && dimensions.length === first.dimensions.length;
  return isSameShape && peaks.length === 0 && circuits[0].mayLeaveOut;
}

/** Gives nothing unless there are several networks of one shape. Between stops, the cheapest vehicle's cost counts. */
export function* joinNetworks(networks: readonly ReadNetwork[], clock: Clock): Steps<ReadNetwork | undefined> {
  const [first] = networks;
  if (networks.length < 2 || !networks.every((network) => areAlike(first, network))) return undefined;
  const { root } = first;
  const circuits = networks.flatMap((network) => network.circuits);
  const size = first.size + networks.length - 1;
  const forbidden = 2 * networks.length * Math.max(...networks.map((network) => network.forbidden));
  const cost = new Float64Array(size * size).fill(forbidden);
  const guide = cost.slice();
  const chains = first.dimensions.map(({ isLabel }) => ({ ...newChain(size), isLabel }));
  const label = newChain(size);
  const isDepot = new Uint8Array(size);
  const servers = Array.from({ length: size }, (): number[] => []);
  label.transit.fill(0);
  for (const { close, ready } of chains) {
    close.fill(-Infinity);
    ready.fill(Infinity);
  }
  label.close.fill(Infinity);
  label.ready.fill(-Infinity);
  for (const [k, own] of networks.entries()) {
    const [start, end] = [depotOf({ root, circuits }, k), depotOf({ root, circuits }, k + 1)];
    isDepot[start] = 1;
    for (let a = 0; a < own.size; a++) {
      const tail = a === root ? start : a;
      const absent = a * (own.size + 1);
      const isOptional = a !== root && own.cost[absent] < own.forbidden;
      let isServed = a === root;
      for (let b = 0; b < own.size; b++) {
        const [from, to] = [a * own.size + b, tail * size + (b === root ? end : b)];
        if (own.cost[from] === own.forbidden || (a === b && a !== root)) continue;
        isServed = true;
        cost[to] = Math.min(cost[to], own.cost[from] - (isOptional ? own.cost[absent] : 0));
        guide[to] = Math.min(guide[to], own.guide[from] - (isOptional ? own.guide[absent] : 0));
        if (isOptional && cost[to] < 0) cost[a * (size + 1)] = guide[a * (size + 1)] = 0;
        for (const [i, { transit }] of chains.entries())
          transit[to] = Math.max(transit[to], own.dimensions[i].transit[from]);
      }
      const head = a === root ? end : a;
      for (const [i, { close, ready, stay }] of isServed ? own.dimensions.entries() : []) {
        chains[i].close[head] = Math.max(chains[i].close[head], close[a]);
        chains[i].ready[tail] = Math.min(chains[i].ready[tail], ready[a]);
        chains[i].stay[tail] = a === root ? -Infinity : stay[a];
      }
      if (isServed) servers[head].push(k);
      if (clock.spend(own.size * (5 + 3 * chains.length))) yield;
    }
    label.stay[start] = -Infinity;
    label.ready[start] = k;
  }
  if (servers.some((vehicles) => vehicles.length === 0)) return undefined;
  for (const [node, vehicles] of servers.entries()) {
    if (vehicles.length < networks.length) label.domains[node] = Domain.of(vehicles);
  }
  const ties = servers.map((_, node) => first.ties[node] ?? []);
  const rest = [...new Set(networks.flatMap((network) => network.rest))];
  return {
    size,
    root,
    cost,
    forbidden,
    guide,
    dimensions: [...chains, label],
    peaks: [],
    delays: [],
    isDepot,
    ties,
    circuits,
    rest,
  };
}
