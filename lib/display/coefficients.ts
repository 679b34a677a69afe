import {
  type Attributes,
  colour,
  type Figure,
  type FigureOptions,
  INK,
  layout,
  requireLength,
  requireSome,
  round,
  undrawn,
} from './figure';
import { escapeHtml } from './text';

interface Model {
  terms: readonly { name: string }[];
  coefficients: ArrayLike<number>;
}

export interface CoefficientOptions extends FigureOptions {
  exact?: Model;
}

/** Each model's coefficients as bars, the exact ones as rings. Terms match by name; a term a model lacks is zero. */
export function plotCoefficients(models: Record<string, Model>, options: CoefficientOptions = {}): Figure {
  const { exact } = options;
  const estimates = Object.entries(models);
  requireSome(estimates, 'model');
  const all: [string, Model][] = exact ? [...estimates, ['exact', exact]] : estimates;
  for (const [name, { terms, coefficients }] of all) {
    requireLength(coefficients, terms.length, `coefficients of "${name}"`, 'term');
  }
  const names = [...new Set(all.flatMap(([, { terms }]) => terms.map(({ name }) => name)))];
  const x = names.map((_, index) => index);
  const heights = ({ terms, coefficients }: Model): (number | null)[] =>
    names.map((name) => round(terms.reduce((sum, term, i) => (term.name === name ? sum + coefficients[i] : sum), 0)));
  const data: Attributes[] = estimates.map(([name, model], index) => ({
    type: 'bar',
    name,
    x,
    y: heights(model),
    marker: { color: colour(index), opacity: 0.85 },
  }));
  if (exact) {
    const marker = { symbol: 'circle-open', size: 10, color: INK, line: { width: 1.8 } };
    data.push({ type: 'scatter', mode: 'markers', name: 'exact', x, y: heights(exact), marker });
  }
  const missing = data.flatMap(({ y }) => y).filter((value) => value === null).length;
  const page = layout({ xLabel: 'term', yLabel: 'coefficient', ...options }, undrawn(missing));
  const ticks = { tickvals: x, ticktext: names.map(typeset), tickfont: { size: 13 } };
  Object.assign(page.xaxis, ticks, { showgrid: false, zeroline: false });
  page.xaxis.range ??= [-0.6, names.length - 0.4];
  return { data, layout: { ...page, bargap: 0.35, showlegend: data.length > 1 } };
}

/** `u^2*u_xx` with a raised power and a lowered derivative. */
function typeset(name: string): string {
  return escapeHtml(name)
    .replace(/\^(\d+)/g, '<sup>$1</sup>')
    .replace(/_([a-z0-9]+)/gi, '<sub>$1</sub>')
    .replaceAll('*', '\u2009');
}
