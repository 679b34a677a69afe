import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { InputError } from '../../lib/numerics/errors';
import { expm } from '../../lib/numerics/expm';
import { logm } from '../../lib/numerics/logm';
import { assertClose, disguise, embed, GENERAL, jordan, parse, rotation, squareMatrices, toeplitz } from './matrices';

/** The real part of the logarithm of a Jordan block, from the Taylor series. */
const jordanLog = (n, value, coupling = 1) =>
  toeplitz(n, (k) => (k === 0 ? Math.log(Math.abs(value)) : -((-coupling / value) ** k) / k));

test('agrees with scipy.linalg.logm, whatever the units', () => {
  const expected = parse(`1.6054443091210429 -0.5576442802358762 -0.15697135392746708;
    0.8197051321212991 1.221532671045149 -1.4946784299847857;
    -0.11200825342876486 0.5911668567009072 1.561280204258323`);
  for (const units of [
    [1, 1, 1],
    [1e-40, 1, 1e40],
  ]) {
    const { re, im, isReal } = logm(GENERAL.clone().mulRowVector(units).divColumnVector(units));
    assertClose(re.divRowVector(units).mulColumnVector(units), expected);
    assert.deepEqual([isReal, im.norm()], [true, 0]);
  }
});

test('agrees with scipy.linalg.logm on a negative eigenvalue', () => {
  const re = parse(`0.937826632383099 -0.02985796322744309 0.09271484094255046;
    -0.044786944841164904 1.060399436553093 0.12414327980010495;
    0.2781445228276531 0.2482865596002103 1.402971312725966`);
  const im = parse(`0.8785000941981028 -1.1274918829111245 0.16459050960785335;
    -1.691237824366686 2.1705824867170813 -0.31686017704378205;
    0.49377152882355996 -0.6337203540875641 0.09251007267461042`);
  const result = logm(parse('1 2 0; 3 -1 1; 0 2 4'));
  assertClose(embed(result), embed({ re, im }));
  assert.equal(result.isReal, false);
});

test('is right on defective and highly non-normal matrices', () => {
  for (let n = 2; n <= 6; n++) {
    assertClose(logm(disguise(jordan(n, 2))).re, disguise(jordanLog(n, 2)));
    assertClose(logm(jordan(n, 0.5, 1e10)).re, jordanLog(n, 0.5, 1e10));
    assertClose(logm(jordan(n, 0.5, 1e10).transpose()).re, jordanLog(n, 0.5, 1e10).transpose());
  }
});

test('keeps its relative accuracy near the identity', () => {
  const x = Matrix.mul(GENERAL, 2 ** -40);
  const { re, eigenvalues } = logm(Matrix.eye(3).add(x));
  assertClose(re, Matrix.sub(x, x.mmul(x).div(2)), 1e-14);
  assert.ok(eigenvalues.every((z) => Math.abs(z.re - 1) < 1e-11));
  assertClose(logm(Matrix.eye(3)).re, new Matrix(3, 3), 0);
});

test('repeated negative eigenvalues all get +iπ, though rounding scatters them across the cut', () => {
  for (let n = 1; n <= 6; n++) {
    for (const [value, coupling] of [
      [-1, 0],
      [-1, 1],
      [-0.7, 1],
      [-3, -1],
    ]) {
      const result = logm(disguise(jordan(n, value, coupling)));
      const expected = { re: disguise(jordanLog(n, value, coupling)), im: Matrix.eye(n).mul(Math.PI) };
      assertClose(embed(result), embed(expected), 1e-12);
      assert.ok(!result.isReal && result.eigenvalues.every((z) => z.im === 0));
    }
  }
  assertClose(logm(rotation(Math.PI)).im, Matrix.eye(2).mul(Math.PI));
});

test('a rotation just short of a half turn keeps its real logarithm', () => {
  const angle = Math.PI - 1e-9;
  const { re, isReal } = logm(rotation(angle));
  assertClose(re, parse('0 -1; 1 0').mul(angle));
  assert.ok(isReal);
});

test('a complex pair beside a negative eigenvalue stays off the cut', () => {
  assertClose(logm(disguise(parse('-1 -0.01 0; 0.01 -1 0; 0 0 -1'))).im, disguise(Matrix.diag([0, 0, Math.PI])), 1e-11);
});

test('log(exp(A)) = A inside the principal strip', () => {
  fc.assert(
    fc.property(squareMatrices, fc.constantFrom(0.05, 1, 3), (entries, size) => {
      const a = Matrix.mul(entries, size / (entries.norm() || 1));
      const { re, isReal } = logm(expm(a));
      assertClose(re, a, 1e-12);
      assert.ok(isReal);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('singular matrices are refused, but small eigenvalues are not', () => {
  for (const a of [parse('0'), parse('1 2; 2 4'), parse('1 2 3; 4 5 6; 7 8 9'), disguise(jordan(3, 0))]) {
    assert.throws(() => logm(a), { name: 'InputError', message: /singular/ });
  }
  assertClose(logm(Matrix.diag([1, 1e-30])).re, Matrix.diag([0, -30 * Math.LN10]));
});

test('bad input and overflow are refused', () => {
  for (const a of [parse('NaN'), parse('1 2'), jordan(4, 1, 1e200)]) assert.throws(() => logm(a), InputError);
});
