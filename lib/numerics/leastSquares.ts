import { type Matrix, SingularValueDecomposition } from 'ml-matrix';
import { requireFiniteMatrix, safeNorm, tabulate } from './matrixTools';
import { InputError, requireInteger } from './errors';
import { Triangle } from './triangle';

/** "Scaled A" is A with each column divided by its entry of `scales`, which makes the results independent of units. */
export interface LeastSquares {
  /** X minimising ‖AX − B‖, and among those the least in the scaled variables. */
  solution: Matrix;
  /** How many singular values exceed the cutoff times the largest. */
  rank: number;
  /** Of scaled A over all its columns; Infinity where they are dependent to within rounding. */
  condition: number;
  /** Of scaled A: one per column, largest first. */
  singularValues: number[];
  /** The column norms of A, or 1 for a zero column. */
  scales: number[];
  /** The first `rank` right singular vectors of scaled A, as columns. */
  rowSpace: Matrix;
  /** The norm of each column of AX − B. */
  residuals: number[];
}

const CUTOFF = 1e-11;

/** Solves AX ≈ B by QR and a truncated SVD. A may be tall, wide or rank deficient. */
export function leastSquares(a: Matrix, b: Matrix, cutoff: number = CUTOFF): LeastSquares {
  if (a.rows !== b.rows) {
    throw new InputError(`Least squares got ${a.rows} rows in A and ${b.rows} in B; give both one row per equation.`);
  }
  requireProblem(a.rows, a.columns, cutoff);
  requireFiniteMatrix(a, 'The least-squares matrix');
  requireFiniteMatrix(b, 'The least-squares right-hand side');
  if (a.rows <= a.columns) return solveSmall(a, b, a.rows, cutoff);
  const triangle = new Triangle(a.columns + b.columns);
  for (let i = 0; i < a.rows; i++) triangle.add(a.getRow(i).concat(b.getRow(i)));
  return solveTriangle(triangle, a.columns, cutoff);
}

/** The same from the triangle of [A B], whose first `unknowns` columns belong to A. */
export function solveTriangle(triangle: Triangle, unknowns: number, cutoff: number = CUTOFF): LeastSquares {
  requireProblem(triangle.rows, unknowns, cutoff);
  if (unknowns > triangle.columns) {
    throw new InputError(`There are ${unknowns} unknowns but ${triangle.columns} columns; give a column for each.`);
  }
  const r = triangle.toMatrix();
  requireFiniteMatrix(r, 'The triangle, having overflowed,');
  const a = tabulate(unknowns, unknowns, (i: number, j: number): number => r.get(i, j));
  const b = tabulate(unknowns, r.columns - unknowns, (i: number, j: number): number => r.get(i, unknowns + j));
  const fit = solveSmall(a, b, triangle.rows, cutoff);
  // The rows of R below A's hold the part of B that no choice of X can reach.
  const residuals = fit.residuals.map((top: number, j: number): number =>
    Math.hypot(top, safeNorm(r.getColumn(unknowns + j), unknowns)),
  );
  return { ...fit, residuals };
}

function requireProblem(equations: number, unknowns: number, cutoff: number): void {
  requireInteger(equations, 'The number of equations', 1);
  requireInteger(unknowns, 'The number of unknowns', 1);
  if (!(cutoff >= 0 && cutoff < 1)) throw new InputError(`The cutoff is ${cutoff}; give a number from 0 to below 1.`);
}

function columnNorms(a: Matrix): number[] {
  return Array.from({ length: a.columns }, (_: unknown, j: number): number => safeNorm(a.getColumn(j)));
}

function solveSmall(a: Matrix, b: Matrix, equations: number, cutoff: number): LeastSquares {
  const n = a.columns;
  const scales = columnNorms(a).map((norm: number): number => norm || 1);
  const scaled = a.clone().divRowVector(scales);
  const svd = new SingularValueDecomposition(scaled, { autoTranspose: true });
  const { diagonal, leftSingularVectors: u, rightSingularVectors: v } = svd;
  const singularValues = scales.map((_: number, k: number): number => (k < equations ? diagonal[k] : 0));
  const largest = singularValues[0];
  const smallest = singularValues[n - 1];
  const rank = singularValues.filter((value: number): boolean => value > cutoff * largest).length;
  const rowSpace = tabulate(n, rank, (i: number, k: number): number => v.get(i, k));
  const projector = tabulate(rank, a.rows, (k: number, i: number): number => u.get(i, k) / singularValues[k]);
  const scaledSolution = rowSpace.mmul(projector.mmul(b));
  const residuals = columnNorms(scaled.mmul(scaledSolution).sub(b));
  const condition = smallest > n * Number.EPSILON * largest ? largest / smallest : Infinity;
  return {
    solution: scaledSolution.divColumnVector(scales),
    rank,
    condition,
    singularValues,
    scales,
    rowSpace,
    residuals,
  };
}
