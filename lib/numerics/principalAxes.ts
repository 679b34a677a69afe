// The leading singular vectors of a matrix that may be large both ways, and how many of them stand above noise.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { random } from './random';
import { Triangle } from './triangle';
import { addScaled, combination, dot, extendOrthonormal, range, sum } from './vector';

export interface PrincipalAxes {
  /** Orthonormal directions among the rows, strongest first, with their singular values. */
  axes: Float64Array[];
  values: number[];
  /** How many are signal, and the standard deviation of the white noise that the rest amounts to. */
  rank: number;
  sigma: number;
  /** The singular value that divides the two. */
  threshold: number;
}

function orthonormal(vectors: readonly Float64Array[]): Float64Array[] {
  return vectors.reduce(extendOrthonormal, []);
}

/** Few rows span the space themselves. For many, a random sketch is sharpened by subspace iteration (Halko et al. 2011). */
function subspaceOf(rows: readonly Float64Array[], sketch: number): Float64Array[] {
  if (rows.length <= sketch) return orthonormal(rows);
  const source = random(1);
  let amounts: Float64Array[] = range(0, sketch).map(() => Float64Array.from(rows, source.normal));
  for (let pass = 0; ; pass++) {
    const space = orthonormal(amounts.map((own) => combination(rows, own)));
    if (pass === 1) return space;
    amounts = orthonormal(space.map((axis) => Float64Array.from(rows, (row) => dot(row, axis))));
  }
}

/** Rows wider than `sketch` are first projected on a subspace of that size. */
export function principalAxes(rows: readonly Float64Array[], sketch: number = 96): PrincipalAxes {
  const [m, n] = [rows.length, rows[0].length];
  const space = n <= sketch ? range(0, n).map((j) => new Float64Array(n).fill(1, j, j + 1)) : subspaceOf(rows, sketch);
  if (space.length === 0) return { axes: [], values: [], rank: 0, sigma: 0, threshold: 0 };
  const triangle = new Triangle(space.length);
  let outside = 0;
  for (const row of rows) {
    const amounts = n <= sketch ? row : space.map((axis) => dot(axis, row));
    triangle.add(amounts);
    if (Math.min(m, n) <= sketch) continue;
    const rest = combination(space, amounts);
    addScaled(rest, -1, row);
    outside += dot(rest, rest);
  }
  const r = triangle.toMatrix();
  const size = Math.max(r.max(), Number.MIN_VALUE);
  const svd = new SingularValueDecomposition(Matrix.div(r, size), { computeLeftSingularVectors: false });
  const values = svd.diagonal.slice(0, m).map((value) => value * size);

  // The optimal hard threshold of Gavish and Donoho (2014), with the noise level taken from the values below it.
  const ratio = Math.min(m, n) / Math.max(m, n);
  const edge = Math.sqrt(
    Math.max(m, n) * (2 * (ratio + 1) + (8 * ratio) / (ratio + 1 + Math.sqrt(ratio ** 2 + 14 * ratio + 1))),
  );
  let [rank, sigma, threshold] = [Math.min(values.length, Math.floor(0.75 * Math.min(m, n))), 0, 0];
  for (let pass = 0; pass < 30; pass++) {
    sigma = Math.sqrt((outside + sum(values.slice(rank).map((value) => value ** 2))) / ((m - rank) * (n - rank)));
    threshold = Math.max(edge * sigma, 1e-11 * values[0]);
    rank = Math.min(values.filter((value) => value > threshold).length, Math.min(m, n) - 1);
  }
  return {
    axes: values.map((_, j) => combination(space, svd.rightSingularVectors.getColumn(j))),
    values,
    rank,
    sigma,
    threshold,
  };
}
