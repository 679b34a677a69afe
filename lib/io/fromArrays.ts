import { InputError } from '../numerics/errors';
import { range } from '../numerics/vector';
import { chooseField, realValues } from './chooseField';
import { brief, gather, type Hints, listArrays, type NamedArray, type Notes, quote, type Recording } from './contents';
import { asCoordinate, longAxes, matchAxes, type MatchedAxis } from './matchAxes';
import { isCounter, keyOf, leafOf, roleOf, withRole } from './names';

/** The run that an array belongs to: '2' for `runs(2).x`, and '' for a plain `x`. */
function ownerOf({ name }: NamedArray): string {
  return name.match(/\d+(?=[})/.])/)?.[0] ?? '';
}

/** The arrays in the innermost struct, cell or group around `field` hide namesakes further out. */
function visibleFrom(field: NamedArray, arrays: NamedArray[]): NamedArray[] {
  const indices = (name: string): string[] => name.match(/\d+(?=[})/.])/g) ?? [];
  const own = indices(field.name);
  const shared = ({ name }: NamedArray): number => {
    const [a, b] = [name, field.name].map((path) => path.split(/[./]/).slice(0, -1));
    return range(0, a.length + 1).find((i) => i === a.length || a[i] !== b[i])!;
  };
  const related = arrays.filter(({ name }) => indices(name).every((index, i) => index === (own[i] ?? index)));
  const nearest = new Map<string, number>();
  for (const array of related)
    nearest.set(keyOf(array.name), Math.max(shared(array), nearest.get(keyOf(array.name)) ?? 0));
  return related.filter((array) => shared(array) === nearest.get(keyOf(array.name)));
}

function positions(
  { role, length, coordinate }: MatchedAxis,
  others: NamedArray[],
  hints: Hints,
  notes: Notes,
): Float64Array {
  const flag = role === 't' ? 'dt' : 'dx';
  const counted = coordinate && isCounter(coordinate.source.name);
  if (coordinate && (!counted || hints[flag] !== undefined)) {
    realValues(coordinate.source, notes);
    if (coordinate.values.length > length) {
      notes.assumptions.push(
        `${quote(coordinate.source.name)} holds one time more than there are snapshots; the last was dropped.`,
      );
    }
    return coordinate.values.subarray(0, length);
  }
  const stored = others.find(
    ({ name, re }) => re.length === 1 && re[0] > 0 && [flag, `delta${role}`].includes(keyOf(name)),
  );
  const step = hints[flag] ?? stored?.re[0];
  if (step === undefined) {
    throw new InputError(
      role === 't'
        ? 'The file gives no times; give the time between snapshots with --dt.'
        : 'The file gives no positions; give the distance between points with --dx.',
    );
  }
  if (hints[flag] === undefined) {
    const note = `The step in ${role}, ${brief(step)}, is the file's ${quote(stored!.name)}`;
    if (role === 't')
      notes.warnings.push(`${note}. If that is a solver's step and not the time between snapshots, give --dt.`);
    else notes.assumptions.push(`${note}.`);
  }
  return Float64Array.from({ length }, (_, i) => (coordinate?.values[i] ?? i) * step);
}

/** Runs from a file that stores the field as an array over time and space. */
export function fromArrays(arrays: NamedArray[], hints: Hints, notes: Notes): Recording[] {
  const candidates = arrays.filter(
    (array) =>
      longAxes(array).length > 1 &&
      !/_(?:bnds|bounds)$/.test(array.name) &&
      // Unless they are meshes, T may be a temperature and X a matrix of snapshots.
      (!roleOf(array) || (!asCoordinate(array) && (roleOf(array) !== 't' || leafOf(array.name) === 'T'))),
  );
  const chosen = chooseField(arrays, candidates, hints.field, notes);
  const fields = new Set(chosen);
  const owned = new Map<string, NamedArray[]>();
  for (const array of arrays.filter((array) => !fields.has(array))) {
    const owner = chosen.length > 1 ? ownerOf(array) : '';
    (owned.get(owner) ?? owned.set(owner, []).get(owner)!).push(array);
  }
  if (chosen.length > 1) notes.assumptions.push(`${listArrays(chosen)} are runs of one field.`);

  return chosen.flatMap((field) => {
    const others = visibleFrom(
      field,
      [...new Set([ownerOf(field), ''])].flatMap((owner) => owned.get(owner) ?? []),
    );
    const values = realValues(field, notes);
    const axes = matchAxes(field, others, hints);
    const [run, t, x] = ['run', 't', 'x'].map((role) => axes.find((axis) => axis.role === role)) as [
      MatchedAxis | undefined,
      MatchedAxis,
      MatchedAxis,
    ];

    // Runs sampled at different times store a table of them.
    const pair = axes.filter((axis) => axis !== x);
    const table =
      run && !t.coordinate
        ? withRole(others, 't').find(({ shape }) => shape.join() === pair.map(({ length }) => length).join())
        : undefined;
    const common = table ? undefined : positions(t, others, hints, notes);
    const timesOf = (r: number): Float64Array =>
      common ??
      (pair[0] === run
        ? gather(table!.re, [t.length], [1], r * t.length)
        : gather(table!.re, [t.length], [run!.length], r));
    const space = [positions(x, others, hints, notes)];

    if (field === chosen[0]) {
      const described = axes.map(({ role, coordinate }) => {
        const { name, unit } = coordinate?.source ?? {};
        return `${role}${name && name !== role ? ` from ${quote(name)}` : ''}${unit ? ` in ${quote(unit)}` : ''}`;
      });
      notes.assumptions.push(`The field is ${listArrays([field])}, with axes ${described.join(', ')}.`);
    }
    return range(0, run?.length ?? 1).map((r) => ({
      label: [chosen.length > 1 ? quote(field.name) : '', run ? `run ${r + 1}` : ''].filter(Boolean).join(' '),
      times: timesOf(r),
      space,
      fields: [gather(values, [t.length, x.length], [t.stride, x.stride], r * (run?.stride ?? 0))],
    }));
  });
}
