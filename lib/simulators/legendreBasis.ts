import { Matrix } from 'ml-matrix';
import type { Condition } from '../fields/boundary';
import { addProduct } from '../numerics/products';
import { gaussLegendre, legendre, type QuadratureRule } from '../numerics/legendre';
import { addScaled, dot, norm, range } from '../numerics/vector';

/**
 * Polynomials of degree below `modes` on an interval. The first `free` are orthonormal and meet the conditions with
 * value zero. Each of the rest carries one condition's value and is orthogonal to the free ones, so that the time
 * derivative of a boundary value never enters the equations.
 */
export interface LegendreBasis {
  readonly free: number;
  readonly rule: QuadratureRule;
  /** A derivative of every basis function at the points: a row for each point, `modes` columns. */
  at(points: ArrayLike<number>, order: number): Float64Array;
  /** A row for each Legendre polynomial, a column for each basis function. */
  readonly inLegendre: Float64Array;
}

/** Gram-Schmidt, run twice to keep orthogonality to rounding. */
function orthonormalise(vector: Float64Array, against: Float64Array[]): Float64Array {
  for (let pass = 0; pass < 2; pass++) for (const other of against) addScaled(vector, -dot(vector, other), other);
  const length = norm(vector);
  return vector.map((value) => value / length);
}

export function legendreBasis(
  from: number,
  to: number,
  modes: number,
  conditions: Condition[],
  points: number,
): LegendreBasis {
  const half = (to - from) / 2;
  const polynomials = (x: number, order: number): Float64Array =>
    legendre((x - from) / half - 1, modes, order)[order].map((p, k) => (p * Math.sqrt(k + 0.5)) / half ** order);
  const rows = conditions.map(({ side, order }) => polynomials(side === 'left' ? from : to, order));

  const spanned: Float64Array[] = [];
  for (const row of rows) spanned.push(orthonormalise(row.slice(), spanned));
  const carriers = rows.map((row, i) => {
    const others: Float64Array[] = [];
    for (const other of rows.filter((_, j) => j !== i)) others.push(orthonormalise(other.slice(), others));
    const direction = orthonormalise(row.slice(), others);
    const value = dot(direction, row);
    return direction.map((entry) => entry / value);
  });
  for (const degree of range(0, modes - rows.length)) {
    spanned.push(orthonormalise(new Float64Array(modes).fill(1, degree, degree + 1), spanned));
  }
  const inLegendre = Float64Array.from(
    new Matrix([...spanned.slice(rows.length), ...carriers]).transpose().to1DArray(),
  );

  function at(places: ArrayLike<number>, order: number): Float64Array {
    const table = new Float64Array(places.length * modes);
    for (let i = 0; i < places.length; i++) table.set(polynomials(places[i], order), i * modes);
    const out = new Float64Array(table.length);
    addProduct(table, inLegendre, modes, out);
    return out;
  }
  return { free: modes - rows.length, rule: gaussLegendre(points, from, to), at, inLegendre };
}
