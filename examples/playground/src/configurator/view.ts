import type { Choice } from 'tautline';
import { classes, create, explanation, find, queue } from '../dom';
import type { Part } from './bicycle';
import { Configuration, euros } from './configuration';

/** A part's buttons, and the place for saying why one is ruled out. */
interface Group {
  readonly choice: Choice<string>;
  readonly buttons: readonly HTMLButtonElement[];
  readonly reasons: HTMLElement;
}

/** A form that offers only what leads to a bicycle. */
export class ConfiguratorView {
  private readonly configuration = new Configuration();
  private readonly inTurn = queue();
  private readonly groups: Group[];

  constructor(private readonly root: HTMLElement) {
    this.groups = this.configuration.parts.map((part) => this.addGroup(part));
    const slider = find<HTMLInputElement>(root, '.budget input');
    slider.oninput = () => this.inTurn(() => this.setBudget(slider.valueAsNumber));
    find(root, '.reset').onclick = () =>
      this.inTurn(() => {
        for (const { choice } of this.groups) this.configuration.pick(choice, undefined);
        return this.refresh();
      });
    this.inTurn(() => this.setBudget(slider.valueAsNumber));
  }

  private addGroup({ choice, prices }: Part): Group {
    const buttons = choice.labels.map((label, i) => {
      const price = create('small', {}, prices[i] === 0 ? 'no charge' : euros(prices[i]));
      return create(
        'button',
        { onclick: () => this.inTurn(() => this.press(group, i)) },
        create('span', {}, label),
        ' ',
        price,
      );
    });
    const group: Group = { choice, buttons, reasons: create('div', { className: 'reasons', role: 'status' }) };
    const labels = create('div', { className: 'labels' }, ...buttons);
    find(this.root, '.parts').append(create('fieldset', {}, create('legend', {}, choice.name), labels, group.reasons));
    return group;
  }

  private async setBudget(budget: number): Promise<void> {
    const shown = find(this.root, '.budget b');
    // A drag queues many turns, which all read the slider's last value.
    if (shown.textContent === euros(budget)) return;
    shown.textContent = euros(budget);
    this.configuration.setBudget(budget);
    await this.refresh();
  }

  private async press({ choice, buttons, reasons }: Group, place: number): Promise<void> {
    const { configuration } = this;
    const label = choice.labels[place];
    if (!buttons[place].classList.contains('excluded')) {
      configuration.pick(choice, configuration.pickOf(choice) === label ? undefined : label);
      return this.refresh();
    }
    const causes = await configuration.whyNot(choice, label);
    for (const group of this.groups) group.reasons.replaceChildren();
    reasons.append(...explanation(`“${label}” is ruled out, because:`, causes));
  }

  private async refresh(): Promise<void> {
    const { configuration, root } = this;
    const { labels, cheapest } = await configuration.offer();
    const clash = cheapest === undefined ? await configuration.whyNone() : [];
    for (const { choice, buttons, reasons } of this.groups) {
      const viable = labels.get(choice) ?? [];
      reasons.replaceChildren();
      for (const [i, label] of choice.labels.entries()) {
        const isPicked = configuration.pickOf(choice) === label;
        const excluded = !isPicked && !viable.includes(label);
        // It stays enabled, since pressing it says why.
        buttons[i].className = classes({ excluded, forced: !excluded && viable.length === 1 });
        buttons[i].ariaPressed = `${isPicked}`;
        buttons[i].title = excluded ? 'Ruled out. Press to see why.' : '';
      }
    }
    const offered = [...labels.values()].flat().length;
    const all = this.groups.flatMap(({ buttons }) => buttons).length;
    const sentence =
      cheapest === undefined
        ? 'No bicycle fits, since these clash:'
        : `${offered} of ${all} options lead to a bicycle.`;
    find(root, '.price dd').textContent = cheapest === undefined ? '–' : euros(cheapest);
    find(root, '.outcome').replaceChildren(...explanation(sentence, clash));
    find<HTMLButtonElement>(root, '.reset').disabled = !this.groups.some(({ choice }) => configuration.pickOf(choice));
  }
}
