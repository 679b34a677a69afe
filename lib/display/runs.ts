import { FIELD_NAMES } from '../fields/dataset';
import { InputError } from '../numerics/errors';
import type { Figure, FigureOptions } from './figure';
import { type HeatmapOptions, type Panel, plotHeatmaps } from './heatmaps';
import { plotLines } from './lines';
import { formatNumber } from './text';

interface Run {
  times: ArrayLike<number>;
  states: readonly ArrayLike<number>[];
}

interface Dataset {
  domain: { x: ArrayLike<number> };
  runs: readonly Run[];
  fields?: number;
}

export interface RunOptions extends FigureOptions {
  /** Index of the run; the default is 0. */
  run?: number;
  /** 'u' by default. */
  field?: string;
}

/** About 120 kB of JSON, so that a long run does not swell the notebook. */
const MOST_TIMES = 100;
const MOST_POINTS = 128;
/** Viridis without its faint yellow end. */
const EARLY_TO_LATE = ['#440154', '#46327e', '#365c8d', '#277f8e', '#1fa187', '#4ac16d', '#a0da39'];

/** One run as a heatmap over space and time. */
export function plotRun(dataset: Dataset, options: RunOptions = {}): Figure {
  const { panel, labels } = runPanel(dataset, options);
  return plotHeatmaps(panel, { ...labels, ...options });
}

export function runPanel(dataset: Dataset, options: RunOptions): { panel: Panel; labels: HeatmapOptions } {
  const { times, states } = chooseRun(dataset, options);
  const { x } = dataset.domain;
  const [rows, columns] = [strided(times.length, MOST_TIMES), strided(x.length, MOST_POINTS)];
  const panel = { x: pick(x, columns), y: pick(times, rows), z: rows.map((row) => pick(states[row], columns)) };
  return { panel, labels: { xLabel: 'x', yLabel: 't', zLabel: options.field ?? 'u' } };
}

/** Up to seven snapshots of one run, evenly spread from its first to its last and coloured from dark to light. */
export function plotStates(dataset: Dataset, options: RunOptions = {}): Figure {
  const { times, states } = chooseRun(dataset, options);
  const count = Math.min(times.length, EARLY_TO_LATE.length);
  const series = Array.from({ length: count }, (_, k) => {
    const part = k / Math.max(1, count - 1);
    const row = Math.round(part * (times.length - 1));
    const color = EARLY_TO_LATE[Math.round(part * (EARLY_TO_LATE.length - 1))];
    return {
      name: `t = ${formatNumber(times[row])}`,
      x: dataset.domain.x,
      y: states[row],
      style: 'line' as const,
      color,
    };
  });
  return plotLines(series, { xLabel: 'x', yLabel: options.field ?? 'u', ...options });
}

function chooseRun({ domain, runs, fields = 1 }: Dataset, { run = 0, field = 'u' }: RunOptions): Run {
  if (!runs[run]) throw new InputError(`There is no run ${run} among ${runs.length}; runs count from 0.`);
  const { times, states } = runs[run];
  if (states.length !== times.length || states.some((state) => state.length !== fields * domain.x.length)) {
    throw new InputError(
      `Run ${run} needs one state for each time, with one value for each of ${domain.x.length} grid points.`,
    );
  }
  const [index, size] = [FIELD_NAMES.slice(0, fields).indexOf(field), domain.x.length];
  if (index < 0)
    throw new InputError(`There is no field '${field}'; choose among ${FIELD_NAMES.slice(0, fields).join(', ')}.`);
  return { times, states: states.map((state) => Float64Array.from(state).subarray(index * size, (index + 1) * size)) };
}

function strided(length: number, most: number): number[] {
  const stride = Math.max(1, Math.ceil((length - 1) / most));
  return Array.from({ length: Math.ceil(length / stride) }, (_, k) => k * stride);
}

function pick(values: ArrayLike<number>, indices: readonly number[]): number[] {
  return indices.map((index) => values[index]);
}
