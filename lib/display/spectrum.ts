import { type Attributes, colour, extent, type Figure, type FigureOptions, layout, rounded, undrawn } from './figure';

interface Eigenvalue {
  re: number;
  im: number;
  trusted?: boolean;
}

export interface SpectrumOptions extends FigureOptions {
  /** Known eigenvalues; a plain number is a real one. */
  exact?: ArrayLike<number | Eigenvalue>;
}

/**
 * Generator eigenvalues in the complex plane: estimates as red crosses, exact values as blue circles. Estimates with
 * a verdict are green dots if trusted, and grey crosses if not.
 */
export function plotSpectrum(spectrum: { eigenvalues: readonly Eigenvalue[] }, options: SpectrumOptions = {}): Figure {
  const exact = Array.from(options.exact ?? [], (value) => (typeof value === 'number' ? { re: value, im: 0 } : value));
  const all = [...exact, ...spectrum.eigenvalues];
  const finite = all.filter(isFinitePoint);
  const inView = finite.filter(({ re, im }) => within(re, options.xRange) && within(im, options.yRange));
  const outside = finite.length - inView.length;
  const note = [undrawn(all.length - finite.length), outside > 0 && `${outside} outside the range shown`];
  const page = layout(
    { xLabel: 'Re λ', yLabel: 'Im λ', ...options, yRange: options.yRange ?? imaginaryRange(inView) },
    note.filter(Boolean).join('; ') || undefined,
  );
  const circle = { symbol: 'circle-open', size: 13, color: colour(0), line: { width: 1.8 } };
  const cross = { symbol: 'x-thin', size: 7, line: { width: 1.8, color: '#d7301f' } };
  const judged = (verdict: boolean): Eigenvalue[] =>
    spectrum.eigenvalues.filter(({ trusted = false }) => trusted === verdict);
  const hasVerdicts = spectrum.eigenvalues.some(({ trusted }) => trusted !== undefined);
  const estimates = hasVerdicts
    ? [
        points('untrusted', judged(false), { ...cross, line: { width: 1.6, color: '#6b7280' } }),
        points('trusted', judged(true), { symbol: 'circle', size: 8, color: colour(2) }),
      ]
    : [points('estimated', spectrum.eigenvalues, cross)];
  if (hasVerdicts) page.showlegend = true;
  return { data: exact.length > 0 ? [points('exact', exact, circle), ...estimates] : estimates, layout: page };
}

function isFinitePoint({ re, im }: Eigenvalue): boolean {
  return Number.isFinite(re) && Number.isFinite(im);
}

function within(value: number, range?: readonly number[]): boolean {
  return !range || (value >= Math.min(...range) && value <= Math.max(...range));
}

/** Symmetric, and never so narrow that rounding error in a real spectrum fills the plot. */
function imaginaryRange(values: readonly Eigenvalue[]): number[] {
  const reach = extent([0, ...values.map(({ re, im }) => Math.max(1.15 * Math.abs(im), 0.05 * Math.abs(re)))])[1] || 1;
  return [-reach, reach];
}

function points(name: string, values: readonly Eigenvalue[], marker: Attributes): Attributes {
  const finite = values.filter(isFinitePoint);
  const [x, y] = [finite.map(({ re }) => re), finite.map(({ im }) => im)].map(rounded);
  return { type: 'scatter', mode: 'markers', name, x, y, marker };
}
