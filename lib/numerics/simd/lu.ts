import { addScaled, at, dot, mad, total } from './vectors';

function swapRows(a: usize, n: usize, i: usize, k: usize): void {
  for (let p = a + ((i * n) << 3), q = a + ((k * n) << 3), end = p + (n << 3); p < end; p += 8, q += 8) {
    const held = load<f64>(p);
    store<f64>(p, load<f64>(q));
    store<f64>(q, held);
  }
}

/** Replaces A by the LU factors of shift I - A, with the pivots' reciprocals on the diagonal and their rows after the matrix. */
export function factorReal(a: usize, n: usize, shift: f64): void {
  for (let i: usize = 0; i < n * n; i++) store<f64>(a + (i << 3), -at(a, i));
  for (let i: usize = 0; i < n; i++) store<f64>(a + ((i * (n + 1)) << 3), at(a, i * (n + 1)) + shift);
  for (let k: usize = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (abs(at(a, i * n + k)) > abs(at(a, best * n + k))) best = i;
    store<f64>(a + ((n * n + k) << 3), f64(best));
    if (best != k) swapRows(a, n, best, k);
    const pivot = a + ((k * (n + 1)) << 3);
    const inverse = 1 / load<f64>(pivot);
    store<f64>(pivot, inverse);
    for (let i = k + 1, p = pivot + (n << 3); i < n; i++, p += n << 3) {
      const factor = load<f64>(p) * inverse;
      store<f64>(p, factor);
      addScaled(p + 8, -factor, pivot + 8, n - k - 1);
    }
  }
}

export function solveReal(a: usize, n: usize, b: usize): void {
  for (let i: usize = 0; i < n; i++) {
    swapRows(b, 1, i, usize(at(a, n * n + i)));
    store<f64>(b + (i << 3), at(b, i) - dot(a + ((i * n) << 3), b, i));
  }
  for (let i = n; i-- > 0;) {
    const pivot = a + ((i * (n + 1)) << 3);
    store<f64>(b + (i << 3), (at(b, i) - dot(pivot + 8, b + ((i + 1) << 3), n - i - 1)) * load<f64>(pivot));
  }
}

// A complex number fills one vector, real part first.

function swapped(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

function times(a: v128, b: v128): v128 {
  const im = f64x2.extract_lane(a, 1);
  return mad(f64x2.mul(f64x2.splat(f64x2.extract_lane(a, 0)), b), f64x2(-im, im), swapped(b));
}

function complexDot(a: usize, b: usize, n: usize): v128 {
  let straight = f64x2.splat(0);
  let crossed = straight;
  for (let i: usize = 0; i < n << 4; i += 16) {
    const x = v128.load(a + i);
    const y = v128.load(b + i);
    straight = mad(straight, x, y);
    crossed = mad(crossed, x, swapped(y));
  }
  return f64x2(f64x2.extract_lane(straight, 0) - f64x2.extract_lane(straight, 1), total(crossed));
}

/** The same as factorReal for a complex shift. The real A comes in the first half of the space that its factors fill. */
export function factorComplex(a: usize, n: usize, shiftRe: f64, shiftIm: f64): void {
  for (let i = n * n; i-- > 0;) v128.store(a + (i << 4), f64x2(-at(a, i), 0));
  for (let i: usize = 0; i < n; i++) {
    const p = a + ((i * (n + 1)) << 4);
    v128.store(p, f64x2.add(v128.load(p), f64x2(shiftRe, shiftIm)));
  }
  for (let k: usize = 0; k < n; k++) {
    let best = k;
    let largest: f64 = -1;
    for (let i = k; i < n; i++) {
      const z = v128.load(a + ((i * n + k) << 4));
      const size = total(f64x2.mul(z, z));
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    store<f64>(a + ((2 * n * n + k) << 3), f64(best));
    if (best != k) swapRows(a, 2 * n, best, k);
    const pivot = a + ((k * (n + 1)) << 4);
    const inverse = f64x2.div(v128.load(pivot), f64x2(largest, -largest));
    v128.store(pivot, inverse);
    for (let i = k + 1, p = pivot + (n << 4); i < n; i++, p += n << 4) {
      const factor = times(v128.load(p), inverse);
      v128.store(p, factor);
      const re = f64x2.splat(-f64x2.extract_lane(factor, 0));
      const im = f64x2(f64x2.extract_lane(factor, 1), -f64x2.extract_lane(factor, 1));
      for (let j: usize = 16; j < (n - k) << 4; j += 16) {
        const z = v128.load(pivot + j);
        v128.store(p + j, mad(mad(v128.load(p + j), re, z), im, swapped(z)));
      }
    }
  }
}

export function solveComplex(a: usize, n: usize, b: usize): void {
  for (let i: usize = 0; i < n; i++) {
    swapRows(b, 2, i, usize(at(a, 2 * n * n + i)));
    v128.store(b + (i << 4), f64x2.sub(v128.load(b + (i << 4)), complexDot(a + ((i * n) << 4), b, i)));
  }
  for (let i = n; i-- > 0;) {
    const pivot = a + ((i * (n + 1)) << 4);
    const rest = f64x2.sub(v128.load(b + (i << 4)), complexDot(pivot + 16, b + ((i + 1) << 4), n - i - 1));
    v128.store(b + (i << 4), times(rest, v128.load(pivot)));
  }
}
