import { addScaled, at, dot, mad, total } from './vectors';

/** Euclidean length, safe where the squares would overflow or underflow. */
function length(x: usize, n: usize): f64 {
  const squares = dot(x, x, n);
  if (squares > 1e-280 && squares < 1e280) return sqrt(squares);
  const scale = squares > 1 ? 1e-170 : 1e170;
  let sum: f64 = 0;
  for (let i: usize = 0; i < n; i++) sum += at(x, i) * scale * (at(x, i) * scale);
  return sqrt(sum) / scale;
}

function hypotenuse(a: f64, b: f64): f64 {
  const larger = max(abs(a), abs(b));
  return larger == 0 ? 0 : larger * sqrt((a / larger) * (a / larger) + (b / larger) * (b / larger));
}

/** Overwrites x with v and returns τ, where I - τ (1, v) (1, v)ᵀ folds x into the number at `top`. */
function makeReflector(top: usize, x: usize, n: usize): f64 {
  const size = length(x, n);
  // A reflector built from subnormal numbers would not be orthogonal.
  if (size < 1e-300) return 0;
  const before = load<f64>(top);
  const after = (before > 0 ? -1 : 1) * hypotenuse(before, size);
  const factor = 1 / (before - after);
  for (let i: usize = 0; i < n; i++) store<f64>(x + (i << 3), at(x, i) * factor);
  store<f64>(top, after);
  return (after - before) / after;
}

/**
 * Triangularises R stacked on a block of new rows. The block lies column by column, `stride` bytes apart, and has an even
 * number `n` of rows. `width` is a multiple of 4. Columns from `leading` on only have their lengths added to R's diagonal.
 * Four reflectors act on two columns at a time, because loads cost more than arithmetic.
 */
export function fold(r: usize, block: usize, width: usize, leading: usize, n: usize, stride: usize, taus: usize): void {
  const down = width << 3;
  let j: usize = 0;
  for (; j < leading; j += 4) {
    const v = block + j * stride;
    for (let a: usize = 0; a < 4; a++) {
      const top = r + (j + a) * (down + 8);
      const tau = makeReflector(top, v + a * stride, n);
      store<f64>(taus + (a << 3), tau);
      for (let b = a + 1; b < 4; b++) {
        const step = tau * (at(top, b - a) + dot(v + a * stride, v + b * stride, n));
        store<f64>(top + ((b - a) << 3), at(top, b - a) - step);
        addScaled(v + b * stride, -step, v + a * stride, n);
      }
    }
    const v1 = v + stride;
    const v2 = v1 + stride;
    const v3 = v2 + stride;
    const g10 = f64x2.splat(-dot(v1, v, n));
    const g20 = f64x2.splat(-dot(v2, v, n));
    const g21 = f64x2.splat(-dot(v2, v1, n));
    const g30 = f64x2.splat(-dot(v3, v, n));
    const g31 = f64x2.splat(-dot(v3, v1, n));
    const g32 = f64x2.splat(-dot(v3, v2, n));
    for (let k = j + 4; k < width; k += 2) {
      const x = block + k * stride;
      const y = x + stride;
      let x0 = f64x2.splat(0);
      let x1 = x0;
      let x2 = x0;
      let x3 = x0;
      let y0 = x0;
      let y1 = x0;
      let y2 = x0;
      let y3 = x0;
      for (let i: usize = 0; i < n << 3; i += 16) {
        const p = v128.load(x + i);
        const q = v128.load(y + i);
        let u = v128.load(v + i);
        x0 = mad(x0, u, p);
        y0 = mad(y0, u, q);
        u = v128.load(v1 + i);
        x1 = mad(x1, u, p);
        y1 = mad(y1, u, q);
        u = v128.load(v2 + i);
        x2 = mad(x2, u, p);
        y2 = mad(y2, u, q);
        u = v128.load(v3 + i);
        x3 = mad(x3, u, p);
        y3 = mad(y3, u, q);
      }
      const top = r + j * down + (k << 3);
      const w0 = amount(top, taus, f64x2(total(x0), total(y0)));
      const w1 = amount(top + down, taus + 8, mad(f64x2(total(x1), total(y1)), g10, w0));
      const w2 = amount(top + 2 * down, taus + 16, mad(mad(f64x2(total(x2), total(y2)), g20, w0), g21, w1));
      const w3 = amount(
        top + 3 * down,
        taus + 24,
        mad(mad(mad(f64x2(total(x3), total(y3)), g30, w0), g31, w1), g32, w2),
      );
      x0 = v128.shuffle<f64>(w0, w0, 0, 0);
      x1 = v128.shuffle<f64>(w1, w1, 0, 0);
      x2 = v128.shuffle<f64>(w2, w2, 0, 0);
      x3 = v128.shuffle<f64>(w3, w3, 0, 0);
      y0 = v128.shuffle<f64>(w0, w0, 1, 1);
      y1 = v128.shuffle<f64>(w1, w1, 1, 1);
      y2 = v128.shuffle<f64>(w2, w2, 1, 1);
      y3 = v128.shuffle<f64>(w3, w3, 1, 1);
      for (let i: usize = 0; i < n << 3; i += 16) {
        let u = v128.load(v + i);
        let p = f64x2.mul(u, x0);
        let q = f64x2.mul(u, y0);
        u = v128.load(v1 + i);
        p = mad(p, u, x1);
        q = mad(q, u, y1);
        u = v128.load(v2 + i);
        p = mad(p, u, x2);
        q = mad(q, u, y2);
        u = v128.load(v3 + i);
        v128.store(x + i, f64x2.sub(v128.load(x + i), mad(p, u, x3)));
        v128.store(y + i, f64x2.sub(v128.load(y + i), mad(q, u, y3)));
      }
    }
  }
  for (; j < width; j++)
    store<f64>(r + j * (down + 8), hypotenuse(load<f64>(r + j * (down + 8)), length(block + j * stride, n)));
}

/** How much of one reflector to take from two columns, whose entries of R are updated on the way. */
function amount(top: usize, tau: usize, overlap: v128): v128 {
  const w = f64x2.mul(v128.load64_splat(tau), f64x2.add(v128.load(top), overlap));
  v128.store(top, f64x2.sub(v128.load(top), w));
  return w;
}

/** Applies I - τ v vᵀ to `count` rows of n entries that lie `stride` bytes apart. */
function reflectRows(a: usize, stride: usize, n: usize, v: usize, count: usize, tau: f64, work: usize): void {
  memory.copy(work, a, n << 3);
  for (let k: usize = 1; k < count; k++) addScaled(work, at(v, k), a + k * stride, n);
  for (let k: usize = 0; k < count; k++) addScaled(a + k * stride, -tau * at(v, k), work, n);
}

/**
 * Applies to both sides of the n by n matrix H the reflector that maps the `count` numbers at v onto their first axis,
 * acting on indices from `first`, and records it in the transposed basis. Columns before `firstColumn` and rows after
 * `lastRow` are known to be zero there. The 2n numbers from v on are overwritten.
 */
export function reflect(
  h: usize,
  basis: usize,
  n: usize,
  v: usize,
  count: usize,
  first: usize,
  firstColumn: usize,
  lastRow: usize,
): void {
  const tau = makeReflector(v, v + 8, count - 1);
  if (tau == 0) return;
  store<f64>(v, 1);
  const stride = n << 3;
  reflectRows(h + first * stride + (firstColumn << 3), stride, n - firstColumn, v, count, tau, v + stride);
  reflectRows(basis + first * stride, stride, n, v, count, tau, v + stride);
  const v1 = at(v, 1);
  const v2 = at(v, 2);
  for (let row = h + (first << 3), end = row + lastRow * stride; row <= end; row += stride) {
    if (count != 3) {
      addScaled(row, -tau * dot(row, v, count), v, count);
      continue;
    }
    const step = tau * (at(row, 0) + v1 * at(row, 1) + v2 * at(row, 2));
    store<f64>(row, at(row, 0) - step);
    store<f64>(row, at(row, 1) - step * v1, 8);
    store<f64>(row, at(row, 2) - step * v2, 16);
  }
}
