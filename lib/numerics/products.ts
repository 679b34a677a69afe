// Products of flat row-major matrices, for the loops where ml-matrix's allocations would dominate.

/** out = A x */
export function multiplyVector(a: Float64Array, x: Float64Array, out: Float64Array): void {
  const n = x.length;
  const rows = out.length;
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    let [s0, s1, s2, s3] = [0, 0, 0, 0];
    for (let j = 0, p = i * n; j < n; j++, p++) {
      const value = x[j];
      s0 += a[p] * value;
      s1 += a[p + n] * value;
      s2 += a[p + 2 * n] * value;
      s3 += a[p + 3 * n] * value;
    }
    out[i] = s0;
    out[i + 1] = s1;
    out[i + 2] = s2;
    out[i + 3] = s3;
  }
  for (; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += a[i * n + j] * x[j];
    out[i] = sum;
  }
}

/** out += A B, where A has `inner` columns and B has `inner` rows. */
export function addProduct(a: Float64Array, b: Float64Array, inner: number, out: Float64Array): void {
  const rows = a.length / inner;
  const n = b.length / inner;
  for (let i = 0; i < rows; i++) {
    const target = i * n;
    let k = 0;
    for (; k + 3 < inner; k += 4) {
      const a0 = a[i * inner + k];
      const a1 = a[i * inner + k + 1];
      const a2 = a[i * inner + k + 2];
      const a3 = a[i * inner + k + 3];
      for (let j = 0, p = k * n; j < n; j++, p++) {
        out[target + j] += a0 * b[p] + a1 * b[p + n] + a2 * b[p + 2 * n] + a3 * b[p + 3 * n];
      }
    }
    for (; k < inner; k++) {
      const factor = a[i * inner + k];
      for (let j = 0; j < n; j++) out[target + j] += factor * b[k * n + j];
    }
  }
}

export function transpose(a: Float64Array, rows: number): Float64Array {
  const columns = a.length / rows;
  const out = new Float64Array(a.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}

/** A x in a new array. */
export function product(a: Float64Array, x: Float64Array): Float64Array {
  const out = new Float64Array(a.length / x.length);
  multiplyVector(a, x, out);
  return out;
}
