import type { Run } from '../fields/dataset';
import { InputError } from '../numerics/errors';
import { brief, type Notes } from './contents';

export interface LabelledRun extends Run {
  readonly label: string;
}

/** The share of the values present that may go with the missing ones. */
const MOST_LOST = 0.5;

/** Leaves out the points and snapshots that hold missing values, so that what remains is a full grid. */
export function withoutMissing(
  x: Float64Array,
  runs: LabelledRun[],
  notes: Notes,
): { x: Float64Array; runs: LabelledRun[] } {
  const states = runs.flatMap((run) => run.states);
  const n = x.length;
  const gaps = new Int32Array(n);
  let [missing, first] = [0, ''];
  for (const { label, times, states } of runs) {
    states.forEach((state, k) => {
      for (let i = 0; i < n; i++) {
        if (Number.isFinite(state[i])) continue;
        gaps[i]++;
        if (missing++ === 0) first = `t = ${brief(times[k])}, x = ${brief(x[i])}${label && ` of ${label}`}`;
      }
    });
  }
  if (missing === 0) return { x, runs };

  // Try dropping the 0, 1, 2, ... worst points, each time with the snapshots that still have a gap.
  const worstFirst = Array.from(x.keys()).sort((a, b) => gaps[b] - gaps[a]);
  const needs = new Map<Float64Array, number>();
  const freed = new Int32Array(n + 1);
  for (const state of states) {
    let need = n;
    while (need > 0 && Number.isFinite(state[worstFirst[need - 1]])) need--;
    needs.set(state, need);
    freed[need]++;
  }
  let [dropped, kept] = [0, 0];
  for (let count = 0, whole = 0; count <= n - 2; count++) {
    whole += freed[count];
    if (whole >= 2 && whole * (n - count) > kept) [dropped, kept] = [count, whole * (n - count)];
  }

  const present = states.length * n - missing;
  const counted = `${missing} of ${states.length * n} values ${missing === 1 ? 'is' : 'are'} missing or not finite, the first at ${first}`;
  if (kept === 0 || kept < (1 - MOST_LOST) * present) {
    throw new InputError(
      `${counted}. Leaving out the snapshots or points that hold them would lose more than half of the rest; fill them in, or cut the data to a part without gaps.`,
    );
  }
  const gone = new Set(worstFirst.slice(0, dropped));
  const thin = (values: Float64Array): Float64Array => (dropped ? values.filter((_, i) => !gone.has(i)) : values);
  const isWhole = (state: Float64Array): boolean => needs.get(state)! <= dropped;
  const snapshots = states.filter((state) => !isWhole(state)).length;
  const parts = [snapshots && `${snapshots} of ${states.length} snapshots`, dropped && `${dropped} of ${n} points`];
  notes.warnings.push(`${counted}; left out ${parts.filter(Boolean).join(' and ')}.`);
  return {
    x: thin(x),
    runs: runs.map(({ label, times, states }) => ({
      label,
      times: times.filter((_, k) => isWhole(states[k])),
      states: states.filter(isWhole).map(thin),
    })),
  };
}
