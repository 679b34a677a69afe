import type { Domain } from '../fields/domain';
import { memo } from '../numerics/memo';
import type { Term } from './term';

/** A field and its derivatives at points that carry a quadrature: all that a term needs. */
export interface Jet {
  readonly x: Float64Array;
  readonly quadrature: Float64Array;
  derivative(order: number): Float64Array;
}

export function jetOf(state: Float64Array, domain: Domain): Jet {
  return { x: domain.x, quadrature: domain.quadrature, derivative: memo((order) => domain.derivative(state, order)) };
}

/** out += factor u^power ∂^order u, where order 0 stands for no derivative factor. */
export function addMonomial(out: Float64Array, factor: number, power: number, order: number, jet: Jet): void {
  const u = jet.derivative(0);
  const last = order > 0 ? jet.derivative(order) : undefined;
  for (let i = 0; i < out.length; i++) {
    let value = last ? factor * last[i] : factor;
    for (let j = 0; j < power; j++) value *= u[i];
    out[i] += value;
  }
}

/** out += factor W(u) */
export function addTerm(out: Float64Array, factor: number, term: Term, jet: Jet): void {
  if (term.kind === 'monomial') return addMonomial(out, factor, term.power, term.order, jet);
  const u = jet.derivative(0);
  // The kernel is a product, so two integrals serve every x.
  let [moment, mass] = [0, 0];
  for (let i = 0; i < u.length; i++) {
    const weight = jet.quadrature[i] * jet.x[i] ** term.yPower;
    moment += weight * u[i];
    mass += weight;
  }
  for (let i = 0; i < u.length; i++) out[i] += factor * jet.x[i] ** term.xPower * (moment - mass * u[i]);
}

export function evaluateTerm(term: Term, jet: Jet): Float64Array {
  const out = new Float64Array(jet.x.length);
  addTerm(out, 1, term, jet);
  return out;
}

export function isLinear(term: Term): boolean {
  return term.kind === 'graphon' || term.power + Math.sign(term.order) === 1;
}

/** The order of the highest derivative among the terms. */
export function highestOrder(terms: readonly Term[]): number {
  return Math.max(0, ...terms.map((term) => (term.kind === 'monomial' ? term.order : 0)));
}
