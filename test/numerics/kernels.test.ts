// The WebAssembly kernels against plain loops. LU, QR and the Schur form are held to their definitions in their own tests.
import { test } from 'node:test';
import fc from 'fast-check';
import { CholeskyDecomposition, Matrix, QrDecomposition, solve } from 'ml-matrix';
import { random, range } from '../../lib';
import { BandCholesky } from '../../lib/numerics/bandCholesky';
import { kernel, lend, takeBack } from '../../lib/numerics/kernel';
import { leastSquares } from '../../lib/numerics/leastSquares';
import { banded, product } from '../../lib/numerics/products';
import { Triangle } from '../../lib/numerics/triangle';
import { close } from '../close';

const size = (max) => fc.integer({ min: 1, max });
function forSizes(most, check, numRuns = 40) {
  fc.assert(
    fc.property(size(most[0]), size(most[1]), fc.nat(), (m, n, seed) => check(m, n, random(seed))),
    { seed: 1, numRuns },
  );
}
const plainDot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

test('banded products', () =>
  forSizes([9, 30], (rows, n, { normal, uniform }) => {
    const x = Float64Array.from({ length: n }, normal);
    const bands = range(0, rows)
      .map(() => Math.floor(n * uniform()))
      .map((first) => ({ first, weights: Float64Array.from({ length: Math.ceil((n - first) * uniform()) }, normal) }));
    close(
      banded(bands)(x),
      bands.map(({ first, weights }) => plainDot(weights, x.subarray(first))),
      1e-13,
    );
  }));

test('the streamed triangle is that of a plain QR, across block boundaries', () =>
  forSizes([600, 13], (extra, n, { normal }) => {
    const a = Matrix.rand(n + extra, n, { random: normal });
    const triangle = new Triangle(n);
    triangle.addRows(a);
    close(
      triangle.toMatrix().to1DArray(),
      new QrDecomposition(a).upperTriangularMatrix
        .to2DArray()
        .flatMap((row, i) => row.map((value) => value * Math.sign(row[i]))),
      1e-10,
    );
  }));

test('large least squares, which avoid the SVD, agree with it', () =>
  forSizes(
    [20, 7],
    (extra, columns, { normal }) => {
      const [a, b] = [48 + extra, columns].map((n) => Matrix.rand(300, n, { random: normal }));
      const { solution, residuals, condition, svd } = leastSquares(a, b);
      close(solution.to1DArray(), solve(a, b).to1DArray(), 1e-12);
      close(
        residuals,
        range(0, columns).map((j) => a.mmul(solution).sub(b).getColumnVector(j).norm()),
        1e-10,
      );
      close((condition * svd().singularValues.at(-1)) / svd().singularValues[0], 1, 0.05);
    },
    5,
  ));

test('banded Cholesky and whitening', () =>
  forSizes([20, 7], (n, width, { normal }) => {
    const [band, dense] = [new BandCholesky(n, width), Matrix.zeros(n, n)];
    for (const i of range(0, n)) {
      for (const j of range(Math.max(0, i - width + 1), i + 1)) {
        const value = (band.values[band.row(i) + j] = i === j ? 40 : normal());
        dense.set(i, j, value).set(j, i, value);
      }
    }
    const b = Float64Array.from({ length: n }, normal);
    band.factor();
    close(
      new CholeskyDecomposition(dense).lowerTriangularMatrix
        .mmul(Matrix.columnVector(band.whiten([b, b])[1]))
        .to1DArray(),
      b,
      1e-13,
    );
  }));

test('sums of outer products', () =>
  forSizes([5, 4], (groups, overlap, { normal }) => {
    const list = range(0, groups).map((first) =>
      range(first, first + overlap).map((index) => [index, normal(), normal()]),
    );
    const plain = new Float64Array(4 * overlap * (groups + overlap));
    for (const group of list) {
      for (const [m, p, q] of group) {
        for (const [l, r, s] of group.filter(([index]) => index <= m))
          [p * r, p * s, q * r, q * s].forEach((value, k) => (plain[4 * (m * (overlap + 1) - l) + k] += value));
      }
    }
    const [start, sums] = lend(
      Float64Array.from(list.flatMap((group) => [overlap, ...group.flat()])),
      new Float64Array(plain.length),
    );
    kernel.addOuterProducts(start, sums, overlap, sums);
    close(takeBack(sums, new Float64Array(plain.length)), plain, 1e-13);
  }));

test('a matrix pushed out of the kernel by others, or too large to keep, still multiplies', () => {
  const matrices = [300, 700, 800, 1100].map((n, k) => ({ n, a: new Float64Array(n * n).fill(k + 1) }));
  for (const [k, { n, a }] of [...matrices.entries(), ...matrices.entries()])
    close(product(a, new Float64Array(n).fill(1)), Array(n).fill(n * (k + 1)), 0);
});
