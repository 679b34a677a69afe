import { type Boundary, conditionsOf } from '../fields/boundary';
import type { Domain } from '../fields/domain';
import { InputError, requireFinite } from '../numerics/errors';
import { norm } from '../numerics/vector';
import { addTerm, jetOf } from './evaluate';
import { equationText } from './print';
import { parseTerm, parseTerms, type Term } from './term';

/** The dynamics u_t = W(u) = Σ c_i W_i(u). Estimators return models and simulators run them. */
export class Model {
  readonly terms: readonly Term[];
  readonly coefficients: readonly number[];
  readonly boundary: Boundary;

  constructor(terms: readonly (Term | string)[], coefficients: ArrayLike<number>, boundary: Boundary = 'unknown') {
    if (terms.length !== coefficients.length) {
      throw new InputError(`${terms.length} terms have ${coefficients.length} coefficients; give one for each term.`);
    }
    requireFinite(coefficients, 'The list of coefficients');
    conditionsOf(boundary);
    this.terms = parseTerms(terms);
    this.coefficients = Array.from(coefficients);
    this.boundary = boundary;
  }

  /** The coefficient of a term; zero if the model does not have it. */
  coefficient(term: Term | string): number {
    const { name } = parseTerm(term);
    return this.coefficients[this.terms.findIndex((own) => own.name === name)] ?? 0;
  }

  /** W(u): the rate at which the state changes. */
  rate(state: Float64Array, domain: Domain): Float64Array {
    const jet = jetOf(state, domain);
    const out = new Float64Array(domain.size);
    this.terms.forEach((term, i) => addTerm(out, this.coefficients[i], term, jet));
    return out;
  }

  toString(digits: number = 4): string {
    return equationText(this.terms, this.coefficients, digits);
  }
}

/** A model from coefficients by term name: `model({ 'u*u_x': -1, u_xx: 1 }, 'dirichlet')`. */
export function model(coefficients: Readonly<Record<string, number>>, boundary?: Boundary): Model {
  return new Model(Object.keys(coefficients), Object.values(coefficients), boundary);
}

/** The error of each coefficient, over the terms of both models. */
export function coefficientErrors(estimate: Model, truth: Model): number[] {
  const names = new Set([...estimate.terms, ...truth.terms].map(({ name }) => name));
  return [...names].map((name) => estimate.coefficient(name) - truth.coefficient(name));
}

/** The paper's error measure: the root mean square error of the coefficients. */
export function rmse(estimate: Model, truth: Model): number {
  const errors = coefficientErrors(estimate, truth);
  return norm(errors) / Math.sqrt(errors.length);
}
