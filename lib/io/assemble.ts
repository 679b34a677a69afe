import type { Boundary } from '../fields/boundary';
import { checkDataset, type Dataset } from '../fields/dataset';
import { grid } from '../fields/domain';
import { InputError } from '../numerics/errors';
import { brief, type Notes, type Recording } from './contents';
import { type LabelledRun, withoutMissing } from './missing';
import { endLooksRepeated, Wrap } from './periodicity';
import { type Spacing, spacingOf } from './spacing';

/** One polynomial through more points than this costs too much. */
const MOST_CHEBYSHEV_POINTS = 513;

/** A coordinate sorted, freed of rounding and scaled to the user's step, with the stored index of each point. */
function tidy(
  stored: Float64Array,
  role: 't' | 'x',
  step: number | undefined,
  label: string,
  notes: Notes,
): Spacing & { order: number[] } {
  const name = `${role}${label && ` of ${label}`}`;
  const bad = stored.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`The coordinate ${name} has no finite value at entry ${bad + 1}; fill it in.`);
  const order = Array.from(stored.keys()).sort((a, b) => stored[a] - stored[b]);
  if (order.some((from, i) => from !== i)) notes.assumptions.push(`The data were sorted by increasing ${role}.`);
  const sorted = Float64Array.from(order, (i) => stored[i]);
  const repeat = sorted.find((value, i) => value === sorted[i - 1]);
  if (repeat !== undefined) {
    throw new InputError(
      `The coordinate ${name} holds ${brief(repeat)} twice; remove the repeat, or save it with more digits.`,
    );
  }
  const spacing = spacingOf(sorted, role === 't' ? ['uniform'] : ['uniform', 'chebyshev']);
  if (spacing.snapped) {
    notes.assumptions.push(
      `${role} is ${spacing.kind === 'uniform' ? 'evenly spaced' : 'a Chebyshev grid'} up to rounding, and was made exactly so.`,
    );
  }
  let { points } = spacing;
  const gaps = points.subarray(1).map((point, i) => point - points[i]);
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  if (step !== undefined && gaps.length > 0 && Math.abs(least / step - 1) > 1e-9) {
    if (gaps.some((gap) => Math.abs(gap / least - Math.round(gap / least)) > 1e-3)) {
      throw new InputError(
        `The coordinate ${name} is unevenly spaced, so no single step describes it; leave out --d${role}.`,
      );
    }
    notes.warnings.push(`--d${role} ${step} replaces the file's step in ${role}, ${brief(least)}.`);
    points = points.map((point) => (point / least) * step);
  }
  // Clock times are so large that their differences would lose digits.
  if (role === 't' && Math.abs(points[0]) > 1e7 * least) {
    notes.assumptions.push('Time is counted from the first snapshot.');
    const [start, mean] = [points[0], (points[gaps.length] - points[0]) / gaps.length];
    points = points.map((point, k) => (spacing.kind === 'uniform' ? k * mean : point - start));
  }
  return { ...spacing, points, order };
}

/** The period of the field, if it has one. `x` is what missing values left of the stored grid. */
function periodOf(
  stored: Spacing,
  x: Float64Array,
  states: Float64Array[],
  given: Boundary | undefined,
  notes: Notes,
): number | undefined {
  if (given !== undefined && given !== 'periodic') return undefined;
  const { points, kind } = stored;
  const last = points.length - 1;
  const closed = points[last] - points[0];
  const open =
    closed + (kind === 'uniform' ? closed / last : (points[1] - points[0] + points[last] - points[last - 1]) / 2);
  const wrap = new Wrap(x, states);
  const seen = x.length === points.length && wrap.endsCoincide() ? closed : wrap.better(closed, open);
  const period = seen ?? (endLooksRepeated(closed, points.length) ? closed : open);
  // On an uneven grid only a repeated end point gives the period.
  const smooth = (given || kind === 'uniform' || (kind === 'uneven' && seen === closed)) && wrap.isSmooth(period);
  if (!given && !smooth) {
    notes.assumptions.push(
      'The field is not seen to continue smoothly from one end to the other, so it is taken as not periodic; --boundary overrides this.',
    );
    return undefined;
  }
  if (!smooth)
    notes.warnings.push(
      'The field is not seen to continue smoothly from one end to the other; check --boundary periodic.',
    );
  if (kind !== 'uniform' && period === open) {
    notes.warnings.push(
      'The grid is uneven, so its period is a guess; repeat the first point at the end of the period to fix it.',
    );
  }
  notes.assumptions.push(
    (given
      ? `The period is ${brief(period)}`
      : `The field continues smoothly from one end to the other, so it is taken as periodic with period ${brief(period)}`) +
      (period === closed ? '; the last point repeats the first and was dropped' : '') +
      (given ? '.' : '; --boundary overrides this.'),
  );
  return period;
}

/** Puts recordings on one grid, in order and without gaps. */
export function assemble(
  recordings: Recording[],
  { dt, dx, boundary }: { dt?: number; dx?: number; boundary?: Boundary },
  notes: Notes,
): Dataset {
  const [first] = recordings;
  const space = tidy(first.space[0], 'x', dx, '', notes);
  const n = space.points.length;
  if (n < 2) throw new InputError('The field is known at only one position; give at least two, or check --axes.');

  const stored = recordings.map(({ label, times, space: [own], fields: [values] }): LabelledRun => {
    const { points, order } = own === first.space[0] ? space : tidy(own, 'x', dx, label, notes);
    const tolerance = (1e-3 * (space.points[n - 1] - space.points[0])) / n;
    if (points.length !== n || points.some((point, i) => Math.abs(point - space.points[i]) > tolerance)) {
      const describe = (x: Float64Array): string =>
        `${x.length} points from ${brief(x[0])} to ${brief(x[x.length - 1])}`;
      throw new InputError(
        `The grid of ${label} (${describe(points)}) differs from that of ${first.label} (${describe(space.points)}); put all runs on one grid.`,
      );
    }
    const time = tidy(times, 't', dt, label, notes);
    const inOrder = order.every((from, i) => from === i);
    const states = time.order.map((k) =>
      inOrder ? values.subarray(k * n, (k + 1) * n) : Float64Array.from(order, (i) => values[k * n + i]),
    );
    return { label, times: Array.from(time.points), states };
  });

  const whole = withoutMissing(space.points, stored, notes);
  const paired = whole.runs.filter(({ times }) => times.length > 1);
  if (paired.length === 0)
    throw new InputError('No run has two snapshots; give at least two times a run, or check --axes.');
  if (paired.length < stored.length) {
    notes.warnings.push(
      `Left out ${stored.length - paired.length} of ${stored.length} runs, which have fewer than two snapshots.`,
    );
  }

  const period = periodOf(
    space,
    whole.x,
    paired.flatMap(({ states }) => states),
    boundary,
    notes,
  );
  const size = whole.x.length - Number(period !== undefined && whole.x[whole.x.length - 1] - whole.x[0] >= period);
  const chebyshev = space.kind === 'chebyshev' && period === undefined && size === n && n <= MOST_CHEBYSHEV_POINTS;
  if (chebyshev)
    notes.assumptions.push('x holds Chebyshev points, so one polynomial through them gives derivatives and integrals.');
  const data: Dataset = {
    domain: grid(whole.x.subarray(0, size), { period, accuracy: chebyshev ? 2 * n : undefined }),
    runs: paired.map(({ times, states }) => ({ times, states: states.map((state) => state.subarray(0, size)) })),
    fields: 1,
    boundary: period === undefined ? (boundary ?? 'unknown') : 'periodic',
  };
  checkDataset(data);
  return data;
}
