import { find } from './dom';
import { GanttView } from './gantt/view';
import { LevelsView } from './levels/view';
import { SudokuView } from './sudoku/view';

new SudokuView(find(document, '#sudoku'));
new LevelsView(find(document, '#levels'));
new GanttView(find(document, '#gantt'));
