import { type Boundary, conditionsOf } from '../fields/boundary';
import type { Dataset } from '../fields/dataset';
import { InputError, requirePositive } from '../numerics/errors';
import { assemble } from './assemble';
import { type Hints, type Notes, quote, type Recording, type Role } from './contents';
import { fromArrays } from './fromArrays';
import { fromColumns } from './fromColumns';
import { longAxes, refuseSecondDirection } from './matchAxes';
import { meaningOf } from './names';
import { readArrays } from './readArrays';

export interface ReadOptions {
  /** The name of the array or column that holds the field. */
  field?: string;
  /** The field's axes in their stored order, such as 'run,t,x'. */
  axes?: string;
  /** The time between snapshots. */
  dt?: number;
  /** The distance between points. */
  dx?: number;
  /** By default the data decide between 'periodic' and 'unknown'. */
  boundary?: Boundary;
}

function parseAxes(text: string): Role[] {
  const roles = String(text)
    .split(',')
    .map((name) => meaningOf(name.trim())?.role);
  if (roles.includes('y')) throw refuseSecondDirection(`--axes ${quote(text)} has a direction other than x`);
  if (!['t,x', 'run,t,x'].includes([...roles].sort().join())) {
    throw new InputError(
      `--axes ${quote(String(text))} is not understood; list t, x and perhaps run, once each, as in --axes run,t,x.`,
    );
  }
  return roles as Role[];
}

async function about<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${subject}: ${error.message}`) : error;
  }
}

async function readRecordings(file: string, given: Hints, notes: Notes): Promise<Recording[]> {
  const arrays = (await readArrays(file, given, notes)).filter(({ re }) => re.length > 0);
  if (arrays.length === 0)
    throw new InputError('The file holds no arrays of numbers; save the field as a plain numeric array.');
  if (arrays.length === 1 && arrays[0].flaw) throw new InputError(arrays[0].flaw);
  const hints = given.field === arrays[0].sheet ? { ...given, field: undefined } : given;
  if (arrays[0].lines) return fromColumns(arrays, hints, notes);
  // Vectors of one length with no matrix beside them are the columns of a table.
  const longest = arrays.reduce((most, { re }) => Math.max(most, re.length), 0);
  const columns = arrays.filter(({ re }) => re.length === longest);
  const flat = columns.length > 2 && arrays.every((array) => longAxes(array).length < 2);
  return flat ? fromColumns(columns, hints, notes) : fromArrays(arrays, hints, notes);
}

/** Reads a field over time and space. Several files are several runs. docs/files.md gives the formats and the rules. */
export async function readDataset(
  files: string | readonly string[],
  options: ReadOptions = {},
): Promise<Dataset & { assumptions: string[]; warnings: string[] }> {
  const paths = typeof files === 'string' ? [files] : files;
  if (!Array.isArray(paths) || paths.length === 0 || paths.some((path) => typeof path !== 'string')) {
    throw new InputError('No file was named; give a path or a list of paths.');
  }
  const { field, axes, dt, dx, boundary } = options;
  if (dt !== undefined) requirePositive(dt, '--dt');
  if (dx !== undefined) requirePositive(dx, '--dx');
  if (boundary !== undefined) await about('--boundary', () => conditionsOf(boundary, 1));
  const hints = { field, dt, dx, axes: axes === undefined ? undefined : parseAxes(axes) };

  const notes: Notes = { assumptions: [], warnings: [] };
  const recordings: Recording[] = [];
  for (const path of paths) {
    const own: Notes = { assumptions: [], warnings: [] };
    const prefix = paths.length > 1 ? path : '';
    for (const recording of await about(path, () => readRecordings(path, hints, own))) {
      recordings.push({ ...recording, label: `${prefix} ${recording.label}`.trim() });
    }
    for (const note of own.assumptions) notes.assumptions.push(note);
    for (const note of own.warnings) notes.warnings.push(prefix ? `${prefix}: ${note}` : note);
  }
  const subject = paths.length > 3 ? `${paths[0]} and ${paths.length - 1} more files` : paths.join(', ');
  const data = await about(subject, () => assemble(recordings, options, notes));
  return { ...data, assumptions: [...new Set(notes.assumptions)], warnings: [...new Set(notes.warnings)] };
}
