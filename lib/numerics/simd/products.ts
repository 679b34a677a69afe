import { addScaled, at, dot, mad, total } from './vectors';

/** out = A x */
export function multiplyVector(a: usize, x: usize, out: usize, rows: usize, n: usize): void {
  const stride = n << 3;
  let i: usize = 0;
  for (; i + 4 <= rows; i += 4) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let p = a + i * stride;
    let q = x;
    for (; q + 16 <= x + stride; p += 16, q += 16) {
      const v = v128.load(q);
      s0 = mad(s0, v, v128.load(p));
      s1 = mad(s1, v, v128.load(p + stride));
      s2 = mad(s2, v, v128.load(p + 2 * stride));
      s3 = mad(s3, v, v128.load(p + 3 * stride));
    }
    const last = n & 1 ? load<f64>(q) : 0;
    store<f64>(out + (i << 3), total(s0) + (n & 1 ? last * load<f64>(p) : 0));
    store<f64>(out + (i << 3), total(s1) + (n & 1 ? last * load<f64>(p + stride) : 0), 8);
    store<f64>(out + (i << 3), total(s2) + (n & 1 ? last * load<f64>(p + 2 * stride) : 0), 16);
    store<f64>(out + (i << 3), total(s3) + (n & 1 ? last * load<f64>(p + 3 * stride) : 0), 24);
  }
  for (; i < rows; i++) store<f64>(out + (i << 3), dot(a + i * stride, x, n));
}

/** out += A B, for A of `rows` by `inner` and B of `inner` by `n`. */
export function addProduct(a: usize, b: usize, out: usize, rows: usize, inner: usize, n: usize): void {
  const stride = n << 3;
  for (let i: usize = 0; i < rows; i++) {
    const own = a + ((i * inner) << 3);
    const target = out + i * stride;
    let k: usize = 0;
    for (; k + 4 <= inner; k += 4) {
      // Diagonal and triangular factors are common, and mostly zeros.
      if (!v128.any_true(v128.or(v128.load(own + (k << 3)), v128.load(own + (k << 3), 16)))) continue;
      const f0 = v128.load64_splat(own + (k << 3));
      const f1 = v128.load64_splat(own + (k << 3), 8);
      const f2 = v128.load64_splat(own + (k << 3), 16);
      const f3 = v128.load64_splat(own + (k << 3), 24);
      let p = b + k * stride;
      let q = target;
      for (; q + 16 <= target + stride; p += 16, q += 16) {
        const near = mad(f64x2.mul(f0, v128.load(p)), f1, v128.load(p + stride));
        const far = mad(f64x2.mul(f2, v128.load(p + 2 * stride)), f3, v128.load(p + 3 * stride));
        v128.store(q, f64x2.add(v128.load(q), f64x2.add(near, far)));
      }
      if (n & 1)
        for (let j: usize = 0; j < 4; j++) store<f64>(q, load<f64>(q) + at(own, k + j) * load<f64>(p + j * stride));
    }
    for (; k < inner; k++) addScaled(target, at(own, k), b + k * stride, n);
  }
}

/** `bands` lists, for each row, its first column, its length and then its entries. */
export function multiplyBands(bands: usize, x: usize, out: usize, rows: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const length = usize(at(bands, 1));
    store<f64>(out + (i << 3), dot(bands + 16, x + (usize(at(bands, 0)) << 3), length));
    bands += (length + 2) << 3;
  }
}

/**
 * `list` holds groups, each a count and then that many triples (index, p, q) by rising index. For every two triples
 * m ≥ l of a group, p_m p_l, p_m q_l, q_m p_l and q_m q_l are added at 4 (index_m (overlap + 1) - index_l).
 */
export function addOuterProducts(list: usize, end: usize, overlap: usize, out: usize): void {
  while (list < end) {
    const first = list + 8;
    list = first + 24 * usize(load<f64>(list));
    for (let m = first; m < list; m += 24) store<u32>(m, u32(load<f64>(m)) << 5);
    for (let m = first; m < list; m += 24) {
      const row = out + usize(load<u32>(m)) * (overlap + 1);
      const p = v128.load64_splat(m, 8);
      const q = v128.load64_splat(m, 16);
      for (let l = first; l <= m; l += 24) {
        const target = row - usize(load<u32>(l));
        const other = v128.load(l, 8);
        v128.store(target, mad(v128.load(target), p, other));
        v128.store(target, mad(v128.load(target, 16), q, other), 16);
      }
    }
  }
}
