import {
  type Attributes,
  axis,
  extent,
  type Figure,
  type FigureOptions,
  layout,
  requireLength,
  requireSome,
  rounded,
  undrawn,
} from './figure';

export interface Panel {
  title?: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** `z[j][i]` is the value at `x[i]`, `y[j]`. */
  z: readonly ArrayLike<number>[];
}

export interface HeatmapOptions extends FigureOptions {
  zLabel?: string;
  /** The ends of the colour scale; the default spans all panels. */
  zRange?: readonly number[];
}

const DIVERGING = ['#053061', '#4393c3', '#f7f7f7', '#d6604d', '#67001f'].map((shade, i) => [i / 4, shade]);
const GAP = 0.045;

/** One heatmap, or several side by side on one colour scale, which is centred on zero when the values are signed. */
export function plotHeatmaps(input: Panel | readonly Panel[], options: HeatmapOptions = {}): Figure {
  const panels: readonly Panel[] = 'z' in input ? [input] : input;
  requireSome(panels, 'panel');
  for (const { x, y, z } of panels) {
    requireLength(z, y.length, 'z', 'y (z[j][i] belongs to x[i], y[j])');
    z.forEach((row, j) => requireLength(row, x.length, `Row ${j} of z`, 'x'));
  }
  const values = panels.flatMap(({ z }) => z.flatMap((row) => Array.from(row)));
  const missing = values.filter((value) => !Number.isFinite(value)).length;
  const page = layout({ ...options, height: options.height ?? (panels.length > 2 ? 330 : 400) }, undrawn(missing));
  if (panels.some(({ title }) => title)) page.margin.t += 16;
  page.coloraxis = colourAxis(values, options);
  page.annotations = [];
  const step = (1 + GAP) / panels.length;
  const sameY = panels.every(({ y }) => String(rounded(y)) === String(rounded(panels[0].y)));
  const data = panels.map(({ title, x, y, z }, index) => {
    const id = index === 0 ? '' : index + 1;
    const domain = [index * step, Math.min(1, (index + 1) * step - GAP)];
    const bare = { showgrid: false, zeroline: false, mirror: true };
    page[`xaxis${id}`] = { ...axis(options.xLabel, options.xRange), ...bare, domain, anchor: `y${id}`, tickangle: 0 };
    page[`yaxis${id}`] = {
      ...axis(index === 0 ? options.yLabel : '', options.yRange),
      ...bare,
      anchor: `x${id}`,
      showticklabels: index === 0 || !sameY,
    };
    if (title) page.annotations.push(caption(title, (domain[0] + domain[1]) / 2));
    const axes = { xaxis: `x${id}`, yaxis: `y${id}`, coloraxis: 'coloraxis' };
    return { type: 'heatmap', name: title ?? '', x: rounded(x), y: rounded(y), z: z.map(rounded), ...axes };
  });
  return { data, layout: page };
}

function caption(text: string, x: number): Attributes {
  const place = { x, y: 1, xref: 'paper', yref: 'paper', xanchor: 'center', yanchor: 'bottom', yshift: 4 };
  return { text, ...place, showarrow: false, font: { size: 13 } };
}

function colourAxis(values: readonly number[], { zLabel, zRange }: HeatmapOptions): Attributes {
  const [low, high] = extent(zRange ?? values);
  const reach = Math.max(-low, high);
  // A slight undershoot of a one-signed field should not cost half the colours.
  const signed = Math.min(-low, high) > 0.02 * reach;
  const [cmin, cmax] = rounded(signed && !zRange ? [-reach, reach] : [low, high]);
  return {
    colorscale: signed && (!zRange || low === -high) ? DIVERGING : 'Viridis',
    ...(low < high && { cmin, cmax }),
    colorbar: { title: { text: zLabel ?? '' }, thickness: 14, outlinewidth: 0, ypad: 0, exponentformat: 'power' },
  };
}
