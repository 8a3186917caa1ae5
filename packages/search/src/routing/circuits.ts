// Finds the circuits of a flat model, each with the predecessor variables that mirror it.
import { type Clock, NONE, ONE, type Steps, TRUE } from '@tautline/core';
import { type FunctionRow, type GlobalRow, Kind, type Row, type View } from '@tautline/flat';

/** With fewer nodes the complete search is at once done, and with more the matrices take too much room. */
const FEWEST_NODES = 6;
const MOST_ARCS = 1 << 23;
/** Each takes a reading of the whole model. */
const MOST_CIRCUITS = 64;

export interface Circuit {
  readonly successors: readonly View[];
  /** Undefined where the model has no variable for one. */
  readonly predecessors: readonly (View | undefined)[];
  readonly mayLeaveOut: boolean;
}

export function isCircuitName(name: string): boolean {
  return name === 'circuit' || name === 'subcircuit';
}

export function isCircuit(row: Row): row is GlobalRow {
  return (
    row.kind === Kind.Global &&
    row.guard === TRUE &&
    row.vars.length >= FEWEST_NODES &&
    isCircuitName(row.operator.name)
  );
}

export function isCall(row: Row, name: string): row is FunctionRow | GlobalRow {
  return (row.kind === Kind.Function || row.kind === Kind.Global) && row.guard === TRUE && row.operator.name === name;
}

function viewAt({ vars, offsets }: FunctionRow | GlobalRow, place: number): View {
  return { x: vars[place], offset: offsets[place] };
}

/** The number by which the views of a row from `first` on exceed the successors, or NaN if there is no one number. */
function shiftAt({ vars, offsets }: FunctionRow | GlobalRow, first: number, successors: readonly View[]): number {
  const shift = offsets[first] - successors[0].offset;
  const isSame = successors.every(({ x, offset }, i) => vars[first + i] === x && offsets[first + i] === offset + shift);
  return isSame ? shift : Number.NaN;
}

export function* findCircuits(rows: readonly Row[], clock: Clock): Steps<Circuit[]> {
  const circuits: Circuit[] = [];
  const taken = new Set<number>();
  const mirrors = rows.filter((row) => isCall(row, 'inverse') || isCall(row, 'element'));
  let arcs = 0;
  for (const row of rows.filter(isCircuit)) {
    const size = row.vars.length;
    if (circuits.length === MOST_CIRCUITS) break;
    if (arcs + size * size > MOST_ARCS || row.vars.every((x) => x === ONE || taken.has(x >> 1))) continue;
    arcs += size * size;
    const successors = row.vars.map((_, node) => viewAt(row, node));
    const predecessors = new Array<View | undefined>(size).fill(undefined);
    for (const mirror of mirrors) {
      const { length } = mirror.vars;
      if (mirror.kind === Kind.Global && length === 2 * size) {
        const other = shiftAt(mirror, 0, successors) === 0 ? size : shiftAt(mirror, size, successors) === 0 ? 0 : NONE;
        for (let node = 0; other !== NONE && node < size; node++) predecessors[node] = viewAt(mirror, other + node);
      } else if (mirror.kind === Kind.Function && length === size + 2 && mirror.vars[size + 1] === ONE) {
        // successors[predecessor] = node
        const node = 1 + mirror.offsets[size + 1] - shiftAt(mirror, 1, successors);
        if (node >= 0 && node < size) predecessors[node] = viewAt(mirror, 0);
      }
      if (clock.spend(10)) yield;
    }
    for (const view of [...successors, ...predecessors]) if (view !== undefined) taken.add(view.x >> 1);
    circuits.push({ successors, predecessors, mayLeaveOut: row.operator.name === 'subcircuit' });
  }
  return circuits;
}
