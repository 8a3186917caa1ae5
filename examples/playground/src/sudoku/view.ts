import { ARROWS, classes, create, find, queue } from '../dom';
import { type Cause, CELLS, columnOf, type Entry, Game, placeOf, rowOf } from './game';

// It has one solution, which propagation alone does not reach.
const PUZZLE = `
  4..1.....
  .3..9.25.
  ..1.2....
  .6.8....2
  .5.2.3.1.
  8....1.4.
  ....5.1..
  .76.1..8.
  .....6..9`;

const DIGITS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** The board, its keys and the solver's answers. */
export class SudokuView {
  private game = new Game(PUZZLE, false);
  private history: Entry[][] = [];
  private readonly cells = CELLS.map((cell) => create('button', { onclick: () => this.select(cell) }));
  private readonly enterKeys = this.keys('Enter', (digit) => this.enter(digit));
  private readonly askKeys = this.keys('Why not', (digit) => this.explain(digit));
  private selected = CELLS.findIndex((cell) => !this.game.candidates(cell).isFixed);
  private causes: readonly Cause[] = [];
  private readonly inTurn = queue();

  constructor(private readonly root: HTMLElement) {
    find(root, '.board').append(...this.cells);
    find(root, '.enter').append(...this.enterKeys);
    find(root, '.ask').append(...this.askKeys);
    find(root, '.undo').onclick = () => this.inTurn(() => this.undo());
    find(root, '.erase').onclick = () => this.inTurn(() => this.erase());
    find(root, '.reset').onclick = () => this.inTurn(() => this.change([]));
    const thorough = find<HTMLInputElement>(root, '.thorough');
    thorough.onchange = () => this.inTurn(() => this.restate(thorough.checked));
    root.onkeydown = (event) => this.onKey(event);
    this.showProgress();
  }

  private keys(verb: string, press: (digit: number) => Promise<void>): HTMLButtonElement[] {
    return DIGITS.map((digit) =>
      create('button', { ariaLabel: `${verb} ${digit}`, onclick: () => this.inTurn(() => press(digit)) }, `${digit}`),
    );
  }

  private onKey(event: KeyboardEvent): void {
    const { key } = event;
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (modified && key === 'z') this.inTurn(() => this.undo());
    else if (modified) return;
    else if (/^[1-9]$/.test(key)) this.inTurn(() => this.enter(Number(key)));
    else if (key === 'Backspace' || key === 'Delete') this.inTurn(() => this.erase());
    else if (key in ARROWS) this.inTurn(() => this.move(...ARROWS[key]));
    else return;
    event.preventDefault();
  }

  private move(rows: number, columns: number): void {
    this.selected = 9 * ((rowOf(this.selected) + rows + 9) % 9) + ((columnOf(this.selected) + columns + 9) % 9);
    this.cells[this.selected].focus();
    this.showProgress();
  }

  private select(cell: number): void {
    this.inTurn(() => {
      this.selected = cell;
      this.move(0, 0);
    });
  }

  private otherEntries(): Entry[] {
    return this.game.entries.filter(({ cell }) => cell !== this.selected);
  }

  private async enter(digit: number): Promise<void> {
    if (this.game.clues.has(this.selected)) return;
    if (!this.change([...this.otherEntries(), { cell: this.selected, digit }])) await this.explain(digit);
  }

  private erase(): void {
    const others = this.otherEntries();
    if (others.length < this.game.entries.length) this.change(others);
  }

  private change(entries: readonly Entry[]): boolean {
    const before = this.game.entries;
    if (!this.game.setEntries(entries)) return false;
    this.history.push(before);
    this.showProgress();
    return true;
  }

  /** A thorough game may see that an entry is wrong, and then keeps those before it. */
  private restate(thorough: boolean): void {
    const { entries } = this.game;
    this.game = new Game(PUZZLE, thorough);
    while (!this.game.setEntries(entries)) entries.pop();
    this.history = entries.map((_, count) => entries.slice(0, count));
    this.showProgress();
  }

  private undo(): void {
    this.game.setEntries(this.history.pop() ?? []);
    this.showProgress();
  }

  private async explain(digit: number): Promise<void> {
    // The digit would replace the cell's own entry, which is therefore no reason.
    const entries = this.game.entries;
    this.game.setEntries(this.otherEntries());
    const causes = await this.game.whyNot({ cell: this.selected, digit });
    this.game.setEntries(entries);
    const subject = `${digit} in ${placeOf(this.selected)}`;
    this.show(causes.length > 0 ? `No ${subject}, because of:` : `Only your own entry rules out ${subject}.`, causes);
  }

  private showProgress(): void {
    const open = CELLS.map((cell) => this.game.candidates(cell).size).filter((size) => size > 1);
    const total = open.reduce((sum, size) => sum + size, 0);
    this.show(open.length > 0 ? `${total} candidates in ${open.length} open cells.` : 'Solved: every cell is forced.');
  }

  private show(message: string, causes: readonly Cause[] = []): void {
    const { game, root, selected } = this;
    this.causes = causes;
    const list = create('ul', {}, ...causes.map(({ name }) => create('li', {}, name)));
    find(root, '.answer').replaceChildren(create('p', {}, message), list);
    const entered = new Set(game.entries.map(({ cell }) => cell));
    for (const cell of CELLS) this.drawCell(cell, entered.has(cell));
    const isClue = game.clues.has(selected);
    DIGITS.forEach((digit, i) => {
      const possible = game.candidates(selected).has(digit);
      this.enterKeys[i].disabled = isClue || !(possible || entered.has(selected));
      this.askKeys[i].disabled = isClue || possible;
    });
    find(root, '.selection').textContent = `${isClue ? 'A clue' : 'Enter'} in ${placeOf(selected)}`;
    find<HTMLButtonElement>(root, '.undo').disabled = this.history.length === 0;
    find<HTMLButtonElement>(root, '.erase').disabled = !entered.has(selected);
    find<HTMLButtonElement>(root, '.reset').disabled = entered.size === 0;
  }

  private drawCell(cell: number, entered: boolean): void {
    const candidates = this.game.candidates(cell);
    const clue = this.game.clues.has(cell);
    const causes = this.causes.filter(({ cells }) => cells.includes(cell));
    const button = this.cells[cell];
    button.className = classes({
      clue,
      entered,
      forced: candidates.isFixed && !clue && !entered,
      open: !candidates.isFixed,
      selected: cell === this.selected,
      involved: causes.length > 0,
      blamed: causes.some(({ cells }) => cells.length === 1),
    });
    button.tabIndex = cell === this.selected ? 0 : -1;
    button.ariaLabel = `${placeOf(cell)}: ${[...candidates].join(' ')}`;
    const marks = DIGITS.map((digit) => create('span', {}, candidates.has(digit) ? `${digit}` : ''));
    button.replaceChildren(...(candidates.isFixed ? [`${candidates.min}`] : marks));
  }
}
