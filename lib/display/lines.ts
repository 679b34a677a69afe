import {
  type Attributes,
  colour,
  extent,
  type Figure,
  type FigureOptions,
  isDrawable,
  layout,
  logAxis,
  requireLength,
  requireSome,
  rounded,
  symbol,
  undrawn,
} from './figure';

export interface Series {
  name: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Half the length of each error bar. */
  error?: ArrayLike<number>;
  /** The default is `both` for up to 25 points and `line` for more. */
  style?: 'line' | 'markers' | 'both' | 'dashed';
  /** A CSS colour, to pair two series. */
  color?: string;
}

export interface LineOptions extends FigureOptions {
  logX?: boolean;
  logY?: boolean;
}

const MODES = { line: 'lines', dashed: 'lines', markers: 'markers', both: 'lines+markers' };

/** Curves or points, with optional error bars and log axes. */
export function plotLines(series: readonly Series[], options: LineOptions = {}): Figure {
  requireSome(series, 'series');
  for (const { name, x, y, error } of series) {
    requireLength(y, x.length, `y of "${name}"`, 'x');
    if (error) requireLength(error, x.length, `error of "${name}"`, 'x');
  }
  const { logX, logY } = options;
  const xs = series.flatMap(({ x }) => Array.from(x));
  const ys = series.flatMap(({ y }) => Array.from(y));
  const missing = xs.filter((x, i) => !isDrawable(x, logX) || !isDrawable(ys[i], logY)).length;
  const figure = {
    data: series.map((one, index) => trace(one, index, options)),
    layout: layout(options, undrawn(missing, logX || logY)),
  };
  figure.layout.showlegend = series.length > 1;
  if (logX) figure.layout.xaxis = logAxis(xs, options.xLabel, options.xRange);
  if (logY) figure.layout.yaxis = logAxis(ys, options.yLabel, options.yRange ?? errorBarRange(series));
  return figure;
}

function trace(series: Series, index: number, { logX, logY }: LineOptions): Attributes {
  const { name, x, y, error, style = x.length <= 25 ? 'both' : 'line', color = colour(index) } = series;
  const drawn = (values: ArrayLike<number>, log?: boolean): (number | null)[] =>
    rounded(Array.from(values, (value) => (isDrawable(value, log) ? value : NaN)));
  return {
    type: 'scatter',
    name,
    x: drawn(x, logX),
    y: drawn(y, logY),
    mode: MODES[style],
    line: { color, width: 2, dash: style === 'dashed' ? 'dash' : 'solid' },
    marker: { color, size: 7, symbol: symbol(index) },
    ...(error && { error_y: { type: 'data', array: rounded(error), color, thickness: 1.2, width: 4 } }),
  };
}

/** A log range that holds every bar end above zero; a bar that reaches zero runs off the bottom at its true length. */
function errorBarRange(series: readonly Series[]): number[] | undefined {
  if (!series.some(({ error }) => error)) return undefined;
  const ends = series.flatMap(({ y, error }) =>
    Array.from(y).flatMap((value, i) => {
      const half = error?.[i] ?? 0;
      // An end just above zero would spend decades of the axis on nothing.
      return [value, value + half, Math.max(value - half, value / 5)];
    }),
  );
  const [low, high] = extent(ends.filter((end) => end > 0));
  if (low > high) return undefined;
  const margin = Math.max((high / low) ** 0.05, 1.05);
  return [low / margin, high * margin];
}
