import {
  axis,
  colour,
  type Figure,
  type FigureOptions,
  isDrawable,
  layout,
  logAxis,
  requireSome,
  rounded,
  undrawn,
} from './figure';

export interface Group {
  name: string;
  values: ArrayLike<number>;
}

export interface SpreadOptions extends FigureOptions {
  logY?: boolean;
}

/** One box for each group (median, quartiles) with every value as a point: how a result varies over seeds. */
export function plotSpread(groups: readonly Group[], options: SpreadOptions = {}): Figure {
  requireSome(groups, 'group');
  const { logY } = options;
  const all = groups.flatMap(({ values }) => Array.from(values));
  const data = groups.map(({ name, values }, index) => ({
    type: 'box',
    name,
    x0: index,
    // Values a log axis cannot show still count towards the quartiles.
    y: rounded(Array.from(values).filter(Number.isFinite)),
    ...(logY && hideNonPositive(values)),
    boxpoints: 'all',
    pointpos: 0,
    jitter: 0.6,
    width: 0.5,
    marker: { color: colour(index), size: 5, opacity: 0.7 },
    line: { color: colour(index), width: 1.5 },
    fillcolor: `${colour(index)}22`,
  }));
  const missing = all.filter((value) => !isDrawable(value, logY)).length;
  return {
    data,
    layout: {
      ...layout(options, undrawn(missing, logY)),
      showlegend: false,
      xaxis: {
        ...axis(options.xLabel, options.xRange ?? [-0.6, groups.length - 0.4]),
        tickvals: groups.map((_, index) => index),
        ticktext: groups.map(({ name }) => name),
        showgrid: false,
        zeroline: false,
      },
      ...(logY && { yaxis: logAxis(all, options.yLabel, options.yRange) }),
    },
  };
}

/** On a log axis plotly would put these points in the corner of the plot. */
function hideNonPositive(values: ArrayLike<number>): object {
  const finite = Array.from(values).filter(Number.isFinite);
  const selectedpoints = finite.flatMap((value, i) => (value > 0 ? [i] : []));
  return selectedpoints.length < finite.length ? { selectedpoints, unselected: { marker: { opacity: 0 } } } : {};
}
