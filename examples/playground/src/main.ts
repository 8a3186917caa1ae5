import { ConfiguratorView } from './configurator/view';
import { DeliveriesView } from './deliveries/view';
import { find } from './dom';
import { GanttView } from './gantt/view';
import { LevelsView } from './levels/view';
import { RosterView } from './roster/view';
import { SudokuView } from './sudoku/view';

new RosterView(find(document, '#roster'));
new DeliveriesView(find(document, '#deliveries'));
new ConfiguratorView(find(document, '#configurator'));
new SudokuView(find(document, '#sudoku'));
new LevelsView(find(document, '#levels'));
new GanttView(find(document, '#gantt'));
