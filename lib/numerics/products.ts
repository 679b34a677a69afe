// Products of flat row-major matrices, for the loops where ml-matrix would be too slow.
import { Matrix } from 'ml-matrix';
import { Kept, kernel, lend, memoryFor, SCRATCH, takeBack } from './kernel';
import { rowOf } from './matrixTools';
import { weakMemo } from './memo';

const kept = weakMemo((a: Float64Array) => new Kept(a));

/** out = A x. A must not change once it has been used here. */
export function multiplyVector(a: Float64Array, x: Float64Array, out: Float64Array): void {
  const address = kept(a).place(x.length + out.length);
  memoryFor(0).set(x, SCRATCH / 8);
  kernel.multiplyVector(address, SCRATCH, SCRATCH + 8 * x.length, out.length, x.length);
  takeBack(SCRATCH + 8 * x.length, out);
}

/** A x in a new array. */
export function product(a: Float64Array, x: Float64Array): Float64Array {
  const out = new Float64Array(a.length / x.length);
  multiplyVector(a, x, out);
  return out;
}

/** A row of a banded matrix: the sum Σ weights[j] values[first + j]. */
export interface Band {
  readonly first: number;
  readonly weights: Float64Array;
}

/** The product with the matrix that has these rows, which must not change afterwards. */
export const banded = weakMemo((bands: readonly Band[]): ((values: Float64Array) => Float64Array) => {
  const packed = new Kept(new Float64Array(bands.reduce((length, { weights }) => length + 2 + weights.length, 0)));
  let at = 0;
  for (const { first, weights } of bands) {
    packed.values[at] = first;
    packed.values[at + 1] = weights.length;
    packed.values.set(weights, at + 2);
    at += 2 + weights.length;
  }
  return (values: Float64Array): Float64Array => {
    const out = new Float64Array(bands.length);
    const address = packed.place(values.length + out.length);
    memoryFor(0).set(values, SCRATCH / 8);
    kernel.multiplyBands(address, SCRATCH, SCRATCH + 8 * values.length, out.length);
    takeBack(SCRATCH + 8 * values.length, out);
    return out;
  };
});

/** out += A B, where A has `inner` columns and B has `inner` rows. */
export function addProduct(a: Float64Array, b: Float64Array, inner: number, out: Float64Array): void {
  const [left, right, target] = lend(a, b, out);
  kernel.addProduct(left, right, target, a.length / inner, inner, b.length / inner);
  takeBack(target, out);
}

export function flat(a: Matrix): Float64Array {
  const out = new Float64Array(a.rows * a.columns);
  for (let i = 0; i < a.rows; i++) out.set(rowOf(a, i), i * a.columns);
  return out;
}

/** A B. Large ones go to the kernel. */
export function multiplied(a: Matrix, b: Matrix): Matrix {
  if (a.rows * a.columns * b.columns < 1e4) return a.mmul(b);
  const out = new Float64Array(a.rows * b.columns);
  addProduct(flat(a), flat(b), a.columns, out);
  return Matrix.from1DArray(a.rows, b.columns, out);
}

export function transpose(a: Float64Array, rows: number): Float64Array {
  const columns = a.length / rows;
  const out = new Float64Array(a.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}
