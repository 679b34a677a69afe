import { InputError } from '../numerics/errors';
import { chooseField, realValues } from './chooseField';
import {
  brief,
  type Hints,
  listArrays,
  type NamedArray,
  type Notes,
  quote,
  type Recording,
  type Role,
} from './contents';
import { isCounter, roleOf, withRole } from './names';

/** The distinct values in order, and the place of each. Values that differ by rounding alone count as one. */
function levels(values: Iterable<number>): { points: Float64Array; place: Map<number, number> } {
  const sorted = Float64Array.from(new Set(values)).sort();
  const span = sorted[sorted.length - 1] - sorted[0];
  const [points, place] = [[] as number[], new Map<number, number>()];
  for (const value of sorted) {
    if (!(value - points[points.length - 1] <= 1e-12 * span)) points.push(value);
    place.set(value, points.length - 1);
  }
  return { points: Float64Array.from(points), place };
}

function coordinateColumns(columns: NamedArray[], hints: Hints): Partial<Record<Role, NamedArray>> {
  // A column such as id that differs in every row numbers the rows, not the runs.
  const numbersRows = (column: NamedArray): boolean =>
    roleOf(column) === 'run' && new Set(column.re).size === column.re.length;
  const free = columns.filter((column) => column.name !== hints.field && !numbersRows(column));
  const [run, t, x] = (['run', 't', 'x'] as const).map((role): NamedArray | undefined => withRole(free, role)[0]);
  // A y or z that never changes, or that is the only column left to be the field, is no direction of space.
  const spare = columns.filter((column) => ![run, t, x].includes(column));
  const y = spare.length > 1 ? withRole(free, 'y').find(({ re }) => re.some((value) => value !== re[0])) : undefined;
  if (hints.axes && !(t && (x ?? y))) return Object.fromEntries(hints.axes.map((role, i) => [role, columns[i]]));
  if (x && y && !run && hints.axes?.includes('run')) return { run: y, t, x };
  return x ? { run, t, x, y } : { run, t, x: y };
}

/** Runs from a long table: one value a row, in any order. */
export function fromColumns(columns: NamedArray[], hints: Hints, notes: Notes): Recording[] {
  const { run, t, x, y } = coordinateColumns(columns, hints);
  if (!t || !x) {
    throw new InputError(
      `No column of ${t ? 'positions' : 'times'} was found among ${listArrays(columns)}. ` +
        (t ? 'A table of values against time alone cannot be read. ' : '') +
        'Head the columns t, x and u, or name the leading ones in order with --axes, such as --axes t,x.',
    );
  }
  if (y) {
    throw new InputError(
      `The columns ${quote(x.name)} and ${quote(y.name)} are two directions of space, and only one can be read; save one line of the field, or give --field ${y.name} if that is the field.`,
    );
  }
  for (const [column, flag] of [
    [t, 'dt'],
    [x, 'dx'],
  ] as const) {
    if (isCounter(column.name) && hints[flag] === undefined) {
      throw new InputError(`The column ${quote(column.name)} only counts; give the size of a step with --${flag}.`);
    }
  }
  const rest = columns.filter((column) => ![run, t, x].includes(column));
  const readable = rest.filter(({ re, name }) => name !== '' && re.some(Number.isFinite));
  const unclaimed = readable.filter((column) => !roleOf(column) || column.name === 'T');
  const [field] = chooseField(
    columns,
    [unclaimed, readable, rest].find((list) => list.length > 0) ?? [],
    hints.field,
    notes,
  );
  const [values, times, places] = [field, t, x].map((column) => realValues(column, notes));
  const where = (row: number): string => (field.lines ? `line ${field.lines[row]}` : `entry ${row + 1}`);

  const groups = new Map<number, number[]>();
  for (let row = 0; row < values.length; row++) {
    const label = run ? run.re[row] : 0;
    if (!Number.isFinite(label + times[row] + places[row])) {
      const column = [run, t, x].find((column) => column && !Number.isFinite(column.re[row])) ?? t;
      throw new InputError(
        `The column ${quote(column.name)} has no value at ${where(row)}; fill it in or remove that row.`,
      );
    }
    if (groups.has(label)) groups.get(label)!.push(row);
    else groups.set(label, [row]);
  }

  const space = levels(places);
  const n = space.points.length;
  const described = Object.entries({ run, t, x, u: field }).flatMap(([role, column]) =>
    column ? `${role} from ${quote(column.name)}${column.unit ? ` in ${quote(column.unit)}` : ''}` : [],
  );
  notes.assumptions.push(`The table holds one value a row: ${described.join(', ')}.`);

  return [...groups]
    .sort(([a], [b]) => a - b)
    .map(([label, rows]) => {
      const time = levels(rows.map((row) => times[row]));
      const size = time.points.length * n;
      if (size > 4 * rows.length) {
        throw new InputError(
          `The ${rows.length} rows from ${where(rows[0])} on scatter over ${time.points.length} times and ${n} positions; every snapshot must use the same positions, so interpolate onto one grid.`,
        );
      }
      const [grid, source] = [new Float64Array(size).fill(NaN), new Int32Array(size).fill(-1)];
      let repeats = 0;
      for (const row of rows) {
        const cell = time.place.get(times[row])! * n + space.place.get(places[row])!;
        if (source[cell] >= 0 && !Object.is(grid[cell], values[row])) {
          throw new InputError(
            `Two values are given for t = ${brief(times[row])}, x = ${brief(places[row])}, at ${where(source[cell])} and ${where(row)}; remove one, or tell runs apart in a column headed run.`,
          );
        }
        if (source[cell] >= 0) repeats++;
        [grid[cell], source[cell]] = [values[row], row];
      }
      if (repeats > 0) notes.warnings.push(`Left out ${repeats} rows that repeat earlier ones.`);
      return {
        label: run ? `run ${run.labels?.[label] ?? label}` : '',
        times: time.points,
        space: [space.points],
        fields: [grid],
      };
    });
}
