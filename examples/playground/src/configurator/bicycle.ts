import { type Choice, type Constraint, type Expr, element, Model, sum } from 'tautline';

/** One of the things to choose, with the price of each of its labels. */
export interface Part {
  readonly choice: Choice<string>;
  readonly prices: readonly number[];
}

/** The parts of a bicycle, the rules of what goes with what, and its price. */
export function bicycle(): { model: Model; parts: Part[]; price: Expr } {
  const model = new Model();
  const parts: Part[] = [];
  const part = <Label extends string>(name: string, prices: Record<Label, number>): Choice<Label> => {
    const choice = model.choice(Object.keys(prices) as Label[], name);
    parts.push({ choice, prices: Object.values(prices) });
    return choice;
  };
  const rule = (name: string, constraint: Constraint): void => model.add(constraint, { name });

  const frame = part('Frame', { City: 300, Touring: 450, Gravel: 600, Cargo: 900 });
  const material = part('Material', { Steel: 0, Aluminium: 120, Carbon: 700, Titanium: 1100 });
  const motor = part('Motor', { None: 0, 'In the hub': 350, 'Mid-drive': 750 });
  const battery = part('Battery', { None: 0, '400 Wh': 300, '700 Wh': 550 });
  const gears = part('Gears', { 'Single speed': 0, Derailleur: 140, 'Hub gears': 260, Gearbox: 900 });
  const drive = part('Drive', { Chain: 0, Belt: 160 });
  const brakes = part('Brakes', { Rim: 0, 'Cable disc': 90, Hydraulic: 220 });
  const wheels = part('Wheels', { Standard: 80, Reinforced: 200, Carbon: 800 });
  const luggage = part('Luggage', { None: 0, Rack: 50, 'Child seat': 130, Box: 280 });
  const lights = part('Lights', { 'Clip-on': 20, Dynamo: 110, Wired: 70 });

  const hasMotor = motor.ne('None');
  const isLoaded = luggage.in(['Child seat', 'Box']);
  rule('A motor and a battery come together', hasMotor.iff(battery.ne('None')));
  rule('A motor needs disc brakes', hasMotor.implies(brakes.ne('Rim')));
  rule('Only a city frame takes a single speed', gears.is('Single speed').implies(frame.is('City')));
  rule('A hub has room for a motor or for gears, not both', motor.ne('In the hub').or(gears.ne('Hub gears')));
  rule('A gearbox sits where a mid-drive would', motor.ne('Mid-drive').or(gears.ne('Gearbox')));
  rule('A belt cannot run through a derailleur', drive.ne('Belt').or(gears.ne('Derailleur')));
  rule('A belt needs a frame stiffer than steel', drive.ne('Belt').or(material.ne('Steel')));
  rule('A gearbox comes with a belt', gears.is('Gearbox').implies(drive.is('Belt')));
  rule('A cargo frame needs a motor', frame.is('Cargo').implies(hasMotor));
  rule('Only a cargo frame takes a box', luggage.is('Box').implies(frame.is('Cargo')));
  rule('A child seat or a box needs reinforced wheels', isLoaded.implies(wheels.is('Reinforced')));
  rule('A child seat or a box needs hydraulic brakes', isLoaded.implies(brakes.is('Hydraulic')));
  rule('Only the gravel frame is made in carbon', material.is('Carbon').implies(frame.is('Gravel')));
  rule('Titanium is for touring and gravel frames', material.is('Titanium').implies(frame.in(['Touring', 'Gravel'])));
  rule('A carbon frame has no mounts for luggage', material.is('Carbon').implies(luggage.is('None')));
  rule('A gravel frame has no mounts for rim brakes', frame.is('Gravel').implies(brakes.ne('Rim')));
  rule('Carbon wheels need hydraulic brakes', wheels.is('Carbon').implies(brakes.is('Hydraulic')));
  rule('A hub motor needs reinforced wheels', motor.is('In the hub').implies(wheels.is('Reinforced')));
  rule('Wired lights need a battery', lights.is('Wired').implies(battery.ne('None')));

  const price = sum(parts.map(({ choice, prices }) => element(prices, choice)));
  model.minimize(price);
  return { model, parts, price };
}
