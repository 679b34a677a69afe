import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { schur } from '../../lib/numerics/schur';
import { assertClose, embed, squareMatrices } from './matrices';

test('Q is unitary, T is triangular and A = Q T Qᴴ', () => {
  fc.assert(
    fc.property(squareMatrices, (a) => {
      const { q, t } = schur(a);
      const basis = embed(q);
      assertClose(basis.mmul(basis.transpose()), Matrix.eye(2 * a.rows));
      assertClose(basis.mmul(embed(t)).mmul(basis.transpose()), embed({ re: a, im: Matrix.mul(a, 0) }));
      a.apply((i, j) => assert.ok(i <= j || (t.re.get(i, j) === 0 && t.im.get(i, j) === 0)));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('converges on cyclic shifts, where the standard shifts make no progress', () => {
  for (let n = 2; n <= 12; n++) {
    const a = new Matrix(n, n);
    for (let i = 0; i < n; i++) a.set((i + 1) % n, i, 1);
    const { values } = schur(a);
    for (let k = 0; k < n; k++) {
      const angle = (2 * Math.PI * k) / n;
      assert.ok(values.some((z) => Math.hypot(z.re - Math.cos(angle), z.im - Math.sin(angle)) < 1e-13));
    }
  }
});
