import { InputError } from '../numerics/errors';
import { range } from '../numerics/vector';
import { gather, type Hints, listArrays, type NamedArray, quote, type Role, stridesOf } from './contents';
import { meaningOf, roleOf, withRole } from './names';

/** An array as a coordinate of a field. */
export interface Coordinate {
  source: NamedArray;
  values: Float64Array;
  /** Known where the coordinate is a mesh of the field's shape. */
  axis?: number;
}

/** What one axis of a field stands for. */
export interface MatchedAxis {
  role: Role;
  length: number;
  stride: number;
  coordinate?: Coordinate;
}

export function longAxes({ shape }: NamedArray): number[] {
  return range(0, shape.length).filter((axis) => shape[axis] > 1);
}

export function refuseSecondDirection(cause: string): InputError {
  return new InputError(
    `${cause}, and only fields along one direction of space can be read; save one line of the field, or say with --axes (such as --axes run,t,x) that the extra axis numbers runs.`,
  );
}

/** The values of a vector, or of a mesh that varies along one axis only. */
export function asCoordinate(source: NamedArray): Coordinate | undefined {
  const { re, shape } = source;
  const [axes, strides] = [longAxes(source), stridesOf(shape)];
  if (axes.length < 2) return axes.length ? { source, values: re } : undefined;
  const along = axes.find((a) =>
    re.every((value, i) => value === re[(Math.floor(i / strides[a]) % shape[a]) * strides[a]]),
  );
  return along === undefined
    ? undefined
    : { source, values: gather(re, [shape[along]], [strides[along]]), axis: along };
}

export function isMonotonic(values: ArrayLike<number>): boolean {
  const sign = Math.sign(values[1] - values[0]);
  for (let i = 1; i < values.length; i++) if (!((values[i] - values[i - 1]) * sign > 0)) return false;
  return true;
}

function permutations(roles: Role[]): Role[][] {
  if (roles.length < 2) return [roles];
  return roles.flatMap((role) => permutations(roles.filter((other) => other !== role)).map((rest) => [role, ...rest]));
}

/** Decides what each axis of `field` is: by the user's word, by the names of dimensions, then by lengths. */
export function matchAxes(field: NamedArray, others: NamedArray[], hints: Hints): MatchedAxis[] {
  const { shape, dims } = field;
  const axes = hints.axes?.length === shape.length ? range(0, shape.length) : longAxes(field);
  const title = listArrays([field]);
  if (axes.length < 2)
    throw new InputError(`${title} does not vary over both time and space; choose another array with --field.`);
  if (axes.length > 3) throw refuseSecondDirection(`${title} has ${axes.length} axes`);
  if (hints.axes && hints.axes.length !== axes.length) {
    throw new InputError(
      `--axes names ${hints.axes.length} axes, but ${title} has ${axes.length}; name each in the stored order.`,
    );
  }

  const coordinates = (arrays: NamedArray[]): Coordinate[] => arrays.flatMap((array) => asCoordinate(array) ?? []);
  const byName = (role: Role): Coordinate[] => coordinates(withRole(others, role));
  const known = { t: byName('t'), x: byName('x'), y: byName('y') };
  // A lone y or z is the direction of space.
  if (known.x.length === 0) [known.x, known.y] = [known.y, []];

  function fits({ source, values, axis }: Coordinate, a: number, spare: number = 0): boolean {
    if (values.length !== shape[a] + spare) return false;
    if (dims?.[a] && source.dims?.[axis ?? 0] && source.shape.length <= shape.length)
      return source.dims[axis ?? 0] === dims[a];
    return axis === undefined || source.shape.join() !== shape.join() || axis === a;
  }
  const ofDimension = (a: number): Coordinate | undefined =>
    coordinates(others.filter(({ name }) => name === dims?.[a])).find((coordinate) => fits(coordinate, a));
  function declared(a: number): Role | undefined {
    const role = ofDimension(a)?.source.role ?? meaningOf(dims?.[a] ?? '')?.role;
    return role === 'y' && known.y.length === 0 && !dims?.some((dim) => meaningOf(dim)?.role === 'x') ? 'x' : role;
  }
  const find = (role: 't' | 'x', a: number, spares: number[]): Coordinate | undefined =>
    spares.flatMap((spare) => known[role].filter((coordinate) => fits(coordinate, a, spare)))[0];

  function chooseOrder(): Role[] {
    if (axes.length === 3 && axes.some((a) => declared(a) === 'y' || known.y.some((y) => fits(y, a)))) {
      throw refuseSecondDirection(`${title} has a second axis of space`);
    }
    const all = permutations(axes.length === 2 ? ['t', 'x'] : ['run', 't', 'x']);
    const allowed = all.filter((order) => order.every((role, i) => (declared(axes[i]) ?? role) === role));
    const matching = (spares: number[]): Role[][] =>
      allowed.filter((order) =>
        order.every(
          (role, i) =>
            (role !== 't' && role !== 'x') || !known[role].length || find(role, axes[i], role === 't' ? spares : [0]),
        ),
      );
    // PDEBench stores one time more than it has snapshots.
    const orders = allowed.length === 1 ? allowed : matching([0]).length ? matching([0]) : matching([1]);
    if (orders.length === 1) return orders[0];
    const stored = [...known.t, ...known.x].map(({ source }) => source);
    const cause =
      orders.length || !stored.length
        ? 'Names and lengths do not tell which axis is which in'
        : `The coordinates ${listArrays(stored)} do not fit`;
    const choices = (orders.length ? orders : all).map((order) => `--axes ${order.join(',')}`);
    throw new InputError(`${cause} ${title}; give the stored order: ${choices.join(' or ')}.`);
  }

  /** The only ordered vector of the right length, whatever its name, unless the user gave the step. */
  function byLength(role: 't' | 'x', a: number): Coordinate | undefined {
    if (hints[`d${role}`] !== undefined) return undefined;
    if (known[role].length > 0) {
      throw new InputError(
        `${quote(known[role][0].source.name)} has ${known[role][0].values.length} values, but the ${role} axis of ${title} has ${shape[a]}; check --axes, or give the step with --d${role}.`,
      );
    }
    if (axes.some((other) => other !== a && shape[other] === shape[a])) return undefined;
    const found = coordinates(others.filter((array) => !roleOf(array) && longAxes(array).length === 1)).filter(
      (coordinate) => fits(coordinate, a) && isMonotonic(coordinate.values),
    );
    return found.length === 1 ? found[0] : undefined;
  }

  return (hints.axes ?? chooseOrder()).map((role, i) => {
    const a = axes[i];
    const coordinate =
      role === 't' || role === 'x'
        ? (ofDimension(a) ?? find(role, a, role === 't' ? [0, 1] : [0]) ?? byLength(role, a))
        : undefined;
    return { role, length: shape[a], stride: stridesOf(shape)[a], coordinate };
  });
}
