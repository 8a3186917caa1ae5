import { dbnd, dom, domainsOf, Model, rbnd, solv, zbnd } from 'tautline';
import { create, find } from '../dom';
import { CASES, type Case } from './cases';

/** The values of x₁, x₂ and x₃. */
type Values = readonly (readonly number[])[];

const NAMES = ['x₁', 'x₂', 'x₃'];
const RANGE = Array.from({ length: 10 }, (_, value) => value);

/** From the weakest to the strongest. */
const LEVELS = [
  { title: 'bounds(R)', operator: rbnd, rule: 'Each bound has a support of real numbers within the bounds.' },
  { title: 'bounds(Z)', operator: zbnd, rule: 'Each bound has a support of integers within the bounds.' },
  { title: 'bounds(D)', operator: dbnd, rule: 'Each bound has a support of values in the domains.' },
  { title: 'domain', operator: dom, rule: 'Each value has a support of values in the domains.' },
];
type Level = (typeof LEVELS)[number];

/** The values that a level keeps at its fixpoint: none at all where it fails. */
function fixpoint({ operator }: Level, { constraint }: Case, values: Values): Values {
  const model = new Model();
  const variables = values.map((listed, i) => model.int(listed, NAMES[i]));
  const domains = solv([operator(constraint(variables))], domainsOf(variables));
  return variables.map((variable) => (domains ? [...domains.get(variable)] : []));
}

/** A row for each variable, with a place for each value. */
function valueRows(draw: (variable: number, value: number) => HTMLElement): HTMLElement[] {
  return NAMES.map((name, variable) =>
    create('div', { className: 'values' }, create('var', {}, name), ...RANGE.map((value) => draw(variable, value))),
  );
}

function drawLevel(level: Level, chosen: Case, values: Values): HTMLElement {
  const card = create('article', {}, create('h3', {}, level.title), create('p', { className: 'rule' }, level.rule));
  const verdict = (text: string): HTMLElement => create('p', { className: 'verdict' }, text);
  let kept: Values;
  try {
    kept = fixpoint(level, chosen, values);
  } catch (error) {
    // Not every constraint has a meaning over the reals.
    card.append(create('p', { className: 'refusal' }, (error as Error).message));
    return card;
  }
  const rows = valueRows((variable, value) => {
    if (!values[variable].includes(value)) return create('span');
    return create(kept[variable].includes(value) ? 'b' : 'del', {}, `${value}`);
  });
  const removed = values.flat().length - kept.flat().length;
  const pruned = removed === 0 ? 'Consistent already' : `Removes ${removed} ${removed === 1 ? 'value' : 'values'}`;
  card.append(...rows, verdict(kept[0].length === 0 ? 'Fails: there is no solution' : pruned));
  return card;
}

/** Domains to edit, and what each of the four levels makes of them. */
export class LevelsView {
  private chosen = CASES[0];
  private values: Values = [];
  private readonly switches: HTMLButtonElement[][] = NAMES.map((name, variable) =>
    RANGE.map((value) =>
      create('button', { ariaLabel: `${name} = ${value}`, onclick: () => this.toggle(variable, value) }, `${value}`),
    ),
  );

  constructor(private readonly root: HTMLElement) {
    const select = find<HTMLSelectElement>(root, '.constraint');
    select.append(...CASES.map(({ title }) => create('option', {}, title)));
    select.onchange = () => this.choose(CASES[select.selectedIndex]);
    find(root, '.editor').append(...valueRows((variable, value) => this.switches[variable][value]));
    this.choose(this.chosen);
  }

  private choose(chosen: Case): void {
    this.chosen = chosen;
    const presets = Object.entries(chosen.presets).map(([name, digits]) => ({
      name,
      values: digits.split(' ').map((domain) => [...domain].map(Number)),
    }));
    find(this.root, '.presets').replaceChildren(
      ...presets.map(({ name, values }) => create('button', { onclick: () => this.show(values) }, name)),
    );
    this.show(presets[0].values);
  }

  private toggle(variable: number, value: number): void {
    const toggled = RANGE.filter((other) => this.values[variable].includes(other) !== (other === value));
    if (toggled.length > 0) this.show(this.values.with(variable, toggled));
  }

  private show(values: Values): void {
    this.values = values;
    this.switches.forEach((row, variable) => {
      for (const value of RANGE) row[value].ariaPressed = `${values[variable].includes(value)}`;
    });
    find(this.root, '.results').replaceChildren(...LEVELS.map((level) => drawLevel(level, this.chosen, values)));
  }
}
