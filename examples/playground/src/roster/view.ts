import { ARROWS, classes, create, explanation, find, keepInTabOrder, queue } from '../dom';
import { DAYS, type Leave, NURSES, type Plan, replan } from './roster';

const LETTERS = { early: 'E', late: 'L', night: 'N', off: '' };

/** A fortnight's roster, planned anew whenever leave is granted. */
export class RosterView {
  private readonly inTurn = queue();
  private readonly cells = NURSES.map((_, nurse) =>
    DAYS.map((_, day) =>
      create('button', {
        onclick: () => this.inTurn(() => this.toggle({ nurse, day })),
        onfocus: () => keepInTabOrder(this.cells.flat(), this.cells[nurse][day]),
        onkeydown: (event) => this.onKey(event, nurse, day),
      }),
    ),
  );
  private leave: readonly Leave[] = [];
  private plan: Plan | undefined;

  constructor(private readonly root: HTMLElement) {
    const dates = DAYS.map((date, day) =>
      create('span', { className: classes({ date: true, weekend: day % 7 > 4 }) }, date),
    );
    const rows = this.cells.flatMap((row, nurse) => [
      create('span', { className: 'nurse' }, create('span', {}, 'Nurse '), NURSES[nurse]),
      ...row,
    ]);
    find(root, '.roster').append(create('span'), ...dates, ...rows);
    keepInTabOrder(this.cells.flat(), this.cells[0][0]);
    find(root, '.reset').onclick = () => this.inTurn(() => this.update([], undefined));
    this.inTurn(() => this.update([], undefined));
  }

  private onKey(event: KeyboardEvent, nurse: number, day: number): void {
    if (!(event.key in ARROWS)) return;
    const [down, right] = ARROWS[event.key];
    // On a narrow screen the days run downwards.
    const isTurned = getComputedStyle(find(this.root, '.roster')).gridAutoFlow === 'column';
    this.cells[nurse + (isTurned ? right : down)]?.[day + (isTurned ? down : right)]?.focus();
    event.preventDefault();
  }

  private async toggle(asked: Leave): Promise<void> {
    const others = this.leave.filter(({ nurse, day }) => nurse !== asked.nurse || day !== asked.day);
    await this.update(others.length < this.leave.length ? others : [...others, asked], this.plan);
  }

  private async update(leave: readonly Leave[], last: Plan | undefined): Promise<void> {
    const grid = find(this.root, '.roster');
    grid.ariaBusy = 'true';
    this.say('Planning…');
    const outcome = await replan(leave, last);
    grid.ariaBusy = 'false';
    if (outcome.plan === undefined) {
      const { reasons } = outcome;
      return this.say(
        reasons.length > 0 ? 'That leave is refused, since these clash:' : 'No roster was found in time.',
        reasons,
      );
    }
    this.leave = leave;
    this.plan = outcome.plan;
    const changes = this.draw(outcome.plan, last ?? outcome.plan);
    if (last === undefined) this.say('Every shift is covered. Pick a day to grant leave.');
    else if (changes === 0) this.say('Nothing had to change.');
    else
      this.say(
        `${changes} entries changed, ${outcome.isClosest ? 'and no roster changes fewer' : 'the fewest found in time'}.`,
      );
  }

  /** Returns how many entries differ from those of `last`. */
  private draw(plan: Plan, last: Plan): number {
    let changes = 0;
    for (const [nurse, row] of this.cells.entries()) {
      for (const [day, cell] of row.entries()) {
        const shift = plan[nurse][day];
        const before = last[nurse][day];
        const changed = shift !== before;
        const onLeave = this.leave.some((each) => each.nurse === nurse && each.day === day);
        changes += Number(changed);
        cell.className = classes({ [shift]: true, changed });
        cell.ariaPressed = `${onLeave}`;
        cell.ariaLabel = `Nurse ${NURSES[nurse]}, ${DAYS[day]}: ${onLeave ? 'leave' : shift}`;
        cell.title = changed ? `Was ${before}` : '';
        cell.textContent = onLeave ? '✕' : LETTERS[shift];
      }
    }
    find<HTMLButtonElement>(this.root, '.reset').disabled = this.leave.length === 0;
    return changes;
  }

  private say(sentence: string, reasons?: readonly string[]): void {
    find(this.root, '.outcome').replaceChildren(...explanation(sentence, reasons));
  }
}
