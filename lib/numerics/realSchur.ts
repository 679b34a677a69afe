import { Matrix } from 'ml-matrix';
import { safeNorm } from './matrixTools';

type Rows = Float64Array[];

/** Sweeps allowed per eigenvalue; two or three are usual. */
const MAX_SWEEPS = 300;

/**
 * Applies to both sides of h the reflector that maps x onto its first axis, acting on indices from `at`, and records
 * it in the transposed basis. Columns before `firstColumn` and rows after `lastRow` are known to be zero there.
 */
function reflect(h: Rows, basis: Rows, x: number[], at: number, firstColumn: number, lastRow: number): void {
  if (safeNorm(x, 1) < 1e-300) return;
  const image = (x[0] > 0 ? -1 : 1) * safeNorm(x);
  const tau = (image - x[0]) / image;
  const v = x.map((value: number, i: number): number => (i === 0 ? 1 : value / (x[0] - image)));
  reflectRows(h, v, tau, at, firstColumn);
  reflectRows(basis, v, tau, at, 0);
  for (let i = 0; i <= lastRow; i++) {
    const row = h[i];
    let sum = 0;
    for (let k = 0; k < v.length; k++) sum += row[at + k] * v[k];
    for (let k = 0; k < v.length; k++) row[at + k] -= tau * sum * v[k];
  }
}

function reflectRows(a: Rows, v: number[], tau: number, at: number, firstColumn: number): void {
  for (let j = firstColumn; j < a.length; j++) {
    let sum = 0;
    for (let k = 0; k < v.length; k++) sum += a[at + k][j] * v[k];
    for (let k = 0; k < v.length; k++) a[at + k][j] -= tau * sum * v[k];
  }
}

/** Zeroes column j of h from row j + 2 to row `last` by a similarity. */
function clearColumn(h: Rows, basis: Rows, j: number, last: number): void {
  const x = h.slice(j + 1, last + 1).map((row: Float64Array): number => row[j]);
  reflect(h, basis, x, j + 1, j, Math.min(last + 1, h.length - 1));
  for (let i = j + 2; i <= last; i++) h[i][j] = 0;
}

/** One Francis double-shift QR sweep over rows low to high. */
function francisSweep(h: Rows, basis: Rows, low: number, high: number, count: number): void {
  // The shifts are the eigenvalues of [[a, b], [c, d]]. Every tenth sweep moves them off the corner to break cycles.
  let [a, b, c, d] = [h[high - 1][high - 1], h[high - 1][high], h[high][high - 1], h[high][high]];
  if (count % 10 === 0) {
    const size = Math.abs(c) + Math.abs(h[high - 1][high - 2]);
    a = d += size * Math.cos(count);
    b = size * Math.sin(count);
    c = -b;
  }
  const corner = h[low][low];
  const below = h[low + 1][low];
  const size = Math.abs(corner - a) + Math.abs(corner - d) + Math.abs(c) + Math.abs(below);
  const firstColumn = [
    ((corner - a) / size) * (corner - d) - b * (c / size) + h[low][low + 1] * (below / size),
    (below / size) * (corner - a + (h[low + 1][low + 1] - d)),
    (below / size) * h[low + 2][low + 1],
  ];
  reflect(h, basis, firstColumn, low, low, Math.min(low + 3, high));
  for (let j = low; j < high - 1; j++) clearColumn(h, basis, j, Math.min(j + 3, high));
}

/** A = Q T Qᵀ with Q orthogonal and T upper triangular apart from 2×2 diagonal blocks. A must be finite and square. */
export function realSchur(a: Matrix): { q: Matrix; t: Matrix } {
  const n = a.rows;
  const toRows = (m: Matrix): Rows => m.to2DArray().map((row: number[]): Float64Array => Float64Array.from(row));
  const h = toRows(a);
  const basis = toRows(Matrix.eye(n));
  const norm = safeNorm(a.to1DArray());
  for (let j = 0; j < n - 2; j++) clearColumn(h, basis, j, n - 1);
  for (let high = n - 1, sweeps = 0; high > 0;) {
    let low = high;
    for (; low > 0; low--) {
      // Judging by the neighbours keeps small eigenvalues accurate; the whole norm is the fallback on stagnation.
      const reference = sweeps > 30 ? norm : Math.abs(h[low - 1][low - 1]) + Math.abs(h[low][low]);
      if (Math.abs(h[low][low - 1]) <= Number.EPSILON * reference) break;
    }
    if (low > 0) h[low][low - 1] = 0;
    if (high - low < 2) [high, sweeps] = [low - 1, 0];
    else if (++sweeps <= MAX_SWEEPS) francisSweep(h, basis, low, high, sweeps);
    else throw new Error(`The QR iteration did not converge on a ${n}×${n} matrix of norm ${norm}; rescale it.`);
  }
  return { q: new Matrix(basis).transpose(), t: new Matrix(h) };
}
