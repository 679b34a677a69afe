// Ready lists of terms.
import { requireFieldCount } from '../fields/dataset';
import { requireInteger } from '../numerics/errors';
import { range } from '../numerics/vector';
import { derivativeOf, graphonTerm, monomial, parseTerms, type Term } from './term';

/** Every list of `count` whole numbers whose sum is at most `limit`, smallest sums first. */
function exponents(count: number, limit: number): number[][] {
  const summing = (n: number, total: number): number[][] =>
    n === 1
      ? [[total]]
      : range(0, total + 1).flatMap((rest) => summing(n - 1, rest).map((tail) => [total - rest, ...tail]));
  return range(0, limit + 1).flatMap((total) => summing(count, total));
}

export interface PolynomialOptions {
  degree: number;
  order: number;
  fields?: number;
  dimensions?: number;
}

/**
 * Monomials in the fields up to `degree`, times one field or derivative up to `order`. For one field on a line
 * these are u^j ∂^k u in the paper's order: u, u^2, u^3, u_x, u*u_x, ...
 */
export function polynomialTerms({ degree, order, fields = 1, dimensions = 1 }: PolynomialOptions): Term[] {
  requireInteger(degree, 'The degree', 0);
  requireInteger(order, 'The order', 0);
  requireInteger(dimensions, 'The number of dimensions', 1);
  requireFieldCount(fields);
  const names = exponents(dimensions, order).flatMap((orders) =>
    exponents(fields, degree).flatMap((powers) =>
      range(0, fields).map((f) => monomial(powers, derivativeOf(f, orders)).name),
    ),
  );
  return parseTerms([...new Set(names)]);
}

/** The graphon terms whose kernels x^p y^q span the polynomials up to `degree`, mixed powers first as in the paper. */
export function graphonTerms({ degree }: { degree: number }): Term[] {
  requireInteger(degree, 'The degree', 0);
  return range(0, degree + 1).flatMap((total) =>
    [...range(1, total), ...new Set([total, 0])].map((p) => graphonTerm(p, total - p)),
  );
}
