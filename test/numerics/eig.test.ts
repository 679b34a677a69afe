import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { eig } from '../../lib/numerics/eig';
import { InputError } from '../../lib/numerics/errors';
import { assertClose, disguise, embed, GENERAL, jordan, parse, squareMatrices } from './matrices';

function assertEigensystem(a) {
  const { values, vectors } = eig(a);
  const diagonal = embed({ re: Matrix.diag(values.map((z) => z.re)), im: Matrix.diag(values.map((z) => z.im)) });
  const image = embed({ re: a.mmul(vectors.re), im: a.mmul(vectors.im) });
  assert.ok(image.sub(embed(vectors).mmul(diagonal)).norm() <= 1e-12 * a.norm());
  values.forEach((z, k) => {
    assert.ok(Math.abs(Math.hypot(...vectors.re.getColumn(k), ...vectors.im.getColumn(k)) - 1) < 1e-14);
    if (z.im > 0) assert.deepEqual(values[k + 1], { re: z.re, im: -z.im });
    if (z.im === 0) assert.ok(vectors.im.getColumn(k).every((x) => x === 0));
  });
}

test('agrees with scipy.linalg.eigvals at any overall size', () => {
  for (const size of [1, 1e-200, 1e200]) {
    const values = eig(Matrix.mul(GENERAL, size)).values.sort((a, b) => a.im - b.im);
    assertClose(
      values.map((z) => [z.re / size, z.im / size]),
      parse('1.8367841701914833 -3.902919617483086; 4.32643165961703 0; 1.8367841701914833 3.902919617483086'),
    );
  }
});

test('a badly scaled matrix keeps its eigenvalues', () => {
  const units = [1e-30, 1e20, 1, 1e45];
  const { values } = eig(
    disguise(Matrix.diag([1, 2, 3, 4]))
      .mulRowVector(units)
      .divColumnVector(units),
  );
  assertClose([values.map((z) => z.re).sort()], parse('1 2 3 4'));
  assert.ok(values.every((z) => z.im === 0));
});

test('A V = V Λ, with unit vectors and exact conjugate pairs', () => {
  fc.assert(fc.property(squareMatrices, assertEigensystem), { seed: 1, numRuns: 300 });
});

test('handles zero and defective matrices', () => {
  [new Matrix(3, 3), jordan(40, 0), jordan(40, 2), disguise(jordan(5, 1))].forEach(assertEigensystem);
});

test("ends on a matrix that ml-matrix's eigensolver does not", () => {
  assertEigensystem(parse('0 0 -1 0 0 1; 0 0 1 0 -1 0; 1 -1 0 0 0 0; 0 0 0 0 0 0; 0 0 0 0 1 1; 0 0 0 0 -1 -1'));
});

test('bad input is refused', () => {
  for (const a of [parse('1 NaN; 0 1'), parse('Infinity'), parse('1 2'), new Matrix(0, 0)])
    assert.throws(() => eig(a), InputError);
});
