/** A number is shown to about three digits; NaN and undefined are shown as a dash. */
export type Cell = string | number | undefined;

function show(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if (cell === undefined || Number.isNaN(cell)) return '-';
  if (Number.isInteger(cell) || Math.abs(cell) >= 100) return String(Math.round(cell));
  return cell.toFixed(Math.abs(cell) >= 10 ? 1 : 2);
}

const MIN_WIDTH = 7;

/**
 * Prints the head of a Markdown table and returns a function that prints a row, so that results appear as they come.
 * `labels` are the entries of the first column, for its width.
 */
export function startTable(headings: readonly string[], labels: readonly string[]): (cells: readonly Cell[]) => void {
  const widths = headings.map((heading) => Math.max(heading.length, MIN_WIDTH));
  widths[0] = Math.max(widths[0], ...labels.map((label) => label.length));
  const printRow = (cells: readonly Cell[]): void => {
    const padded = widths.map((width, i) => (i === 0 ? show(cells[i]).padEnd(width) : show(cells[i]).padStart(width)));
    console.log(`| ${padded.join(' | ')} |`);
  };
  printRow(headings);
  printRow(widths.map((width, i) => (i === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`)));
  return printRow;
}
