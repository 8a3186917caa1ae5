// A day's deliveries: 120 orders with time windows, on a fleet of small and large vans. Some orders can wait a day.
// The first argument, if any, is the number of solutions to stop after.
import { Model, routes, Solver, sum } from 'tautline';

// A made-up town of 24 by 24 km, with the depot at place 0. Distances are in metres and times in minutes.
let seed = 1;
function random(count: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % count;
}
const districts = ['Harbour', 'Old Town', 'Mill End', 'Northfield', 'Station', 'Heath'].map((name) => ({
  name,
  x: 4000 + random(16_000),
  y: 4000 + random(16_000),
}));
const orders = Array.from({ length: 120 }, (_, i) => {
  const { name, x, y } = districts[random(districts.length)];
  const opens = (8 + random(7)) * 60;
  const window: [number, number] = random(3) === 0 ? [8 * 60, 17 * 60] : [opens, opens + 120];
  const crates = 1 + random(9);
  return {
    id: i + 1,
    name,
    x: x - 4000 + random(8000),
    y: y - 4000 + random(8000),
    window,
    crates,
    canWait: i % 10 === 9,
  };
});
const places = [{ x: 12_000, y: 12_000 }, ...orders];
const distances = places.map((a) => places.map((b) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y)));
const vans = [100, 100, 100, 100, 60, 60, 60, 60, 60, 60];

const model = new Model();
const plan = routes(model, {
  distances,
  durations: distances.map((row) => row.map((metres) => Math.ceil(metres / 500))),
  vehicles: vans.map((capacity) => ({ capacity, shift: [7 * 60 + 30, 17 * 60 + 30] })),
  stops: orders.map(({ id, crates, window, canWait }) => ({
    place: id,
    demand: crates,
    service: 5 + crates,
    window,
    optional: canWait,
  })),
});
model.add(plan);
// Sending a van out costs as much as 20 km, and putting an order off as much as 4 km.
model.minimize(plan.distance.plus(sum(vans.map((_, van) => plan.uses(van))).times(20_000)));
for (const [i, { canWait }] of orders.entries()) if (canWait) model.addSoft(plan.visits(i), { weight: 4000 });

const limit = process.argv[2] === undefined ? { timeLimitMs: 10_000 } : { solutionLimit: Number(process.argv[2]) };
const { status, solution } = await new Solver(model).solve(limit);
if (solution === undefined) throw new Error(`No plan was found: ${status}`);

const clock = (minutes: number): string =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
const rounds = plan.read(solution);
for (const [van, round] of rounds.entries()) {
  if (round.length === 0) continue;
  const load = round.reduce((total, i) => total + orders[i].crates, 0);
  console.log(`Van ${van + 1}: ${load} of ${vans[van]} crates, back by ${clock(solution.value(plan.endOf(van)))}`);
  for (const i of round) {
    const { id, name, window, crates } = orders[i];
    const start = clock(solution.value(plan.startOf(i)));
    console.log(
      `  ${start}  order ${String(id).padEnd(4)}${name.padEnd(11)} ${window.map(clock).join('-')}  ${crates} crate${crates > 1 ? 's' : ''}`,
    );
  }
}
const served = new Set(rounds.flat());
const used = rounds.filter((round) => round.length > 0).length;
console.log(`Tomorrow: ${orders.flatMap(({ id }, i) => (served.has(i) ? [] : [id])).join(', ') || 'nothing'}`);
console.log(`${status}: ${served.size} orders, ${used} vans, ${(solution.value(plan.distance) / 1000).toFixed(1)} km`);
