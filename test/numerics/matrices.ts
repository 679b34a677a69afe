import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';

/** A matrix from rows written as "1 2; 3 4". */
export const parse = (text) => new Matrix(text.split(';').map((row) => row.trim().split(/\s+/).map(Number)));

/** Has one real eigenvalue and a complex pair. The tests hold SciPy's results for it. */
export const GENERAL = parse('4 -2 1; 3 1 -5; 0.5 2 3');

export function assertClose(actual, expected, tolerance = 1e-13) {
  const error = Matrix.sub(actual, expected).norm() / (Matrix.checkMatrix(expected).norm() || 1);
  assert.ok(error <= tolerance, `relative error ${error} exceeds ${tolerance}`);
}

/** The real matrix that multiplies as the complex one does. */
export function embed({ re, im }) {
  const n = re.rows;
  const result = new Matrix(2 * n, 2 * n).setSubMatrix(re, 0, 0).setSubMatrix(re, n, n);
  return result.setSubMatrix(im, n, 0).setSubMatrix(Matrix.mul(im, -1), 0, n);
}

/** H A H for a dense reflector H, which hides the structure of A and adds rounding. */
export function disguise(a) {
  const v = Matrix.columnVector(a.getRow(0).map((_, i) => Math.sin(i + 1)));
  const h = Matrix.eye(a.rows).sub(v.mmul(v.transpose()).mul(2 / v.dot(v)));
  return h.mmul(a).mmul(h);
}

/** The upper triangle with entry(k) all along its k-th superdiagonal. */
export const toeplitz = (n, entry) =>
  new Matrix(Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => (j < i ? 0 : entry(j - i)))));

export const jordan = (n, value, coupling = 1) => toeplitz(n, (k) => [value, coupling][k] ?? 0);

export const rotation = (t) => parse(`${Math.cos(t)} ${-Math.sin(t)}; ${Math.sin(t)} ${Math.cos(t)}`);

export const integerMatrices = (rows, columns, bound) =>
  fc
    .array(fc.integer({ min: -bound, max: bound }), { minLength: rows * columns, maxLength: rows * columns })
    .map((entries) => Matrix.from1DArray(rows, columns, entries));

/** A bound of 1 gives many singular, defective and reducible matrices. */
export const squareMatrices = fc
  .tuple(fc.integer({ min: 1, max: 8 }), fc.constantFrom(1, 100))
  .chain(([n, bound]) => integerMatrices(n, n, bound));
