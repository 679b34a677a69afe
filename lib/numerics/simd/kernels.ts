// AssemblyScript, compiled to WebAssembly by `npm run build`: the inner loops that profiles single out.
// Arguments of type usize are byte addresses or counts. Matrices are row-major unless said otherwise.
// Entries are taken two at a time; test/numerics/kernels.test.ts holds the plain versions.

function at(base: usize, i: usize): f64 {
  return load<f64>(base + (i << 3));
}

function total(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** sum + a b */
function mad(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function dot(a: usize, b: usize, n: usize): f64 {
  let s = f64x2.splat(0);
  let t = s;
  let i: usize = 0;
  for (; i + 32 <= n << 3; i += 32) {
    s = mad(s, v128.load(a + i), v128.load(b + i));
    t = mad(t, v128.load(a + i, 16), v128.load(b + i, 16));
  }
  let sum = total(f64x2.add(s, t));
  for (; i < n << 3; i += 8) sum += load<f64>(a + i) * load<f64>(b + i);
  return sum;
}

/** y += factor x */
function addScaled(y: usize, factor: f64, x: usize, n: usize): void {
  const f = f64x2.splat(factor);
  let i: usize = 0;
  for (; i + 16 <= n << 3; i += 16) v128.store(y + i, mad(v128.load(y + i), f, v128.load(x + i)));
  if (n & 1) store<f64>(y + i, load<f64>(y + i) + factor * load<f64>(x + i));
}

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

/** Cholesky in place, for a matrix stored as in bandCholesky.ts. */
export function factorBand(a: usize, size: usize, width: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const own = a + (((i + 1) * (width - 1)) << 3);
    const first: usize = i < width ? 0 : i + 1 - width;
    for (let j = first; j <= i; j++) {
      const other = a + (((j + 1) * (width - 1)) << 3);
      const rest = at(own, j) - dot(own + (first << 3), other + (first << 3), j - first);
      store<f64>(own + (j << 3), j < i ? rest / at(other, j) : sqrt(max(rest, 1e-9 * at(own, i))));
    }
  }
}

/** Applies the inverse of that factor to `count` vectors that lie one after the other. */
export function whitenBand(a: usize, size: usize, width: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const own = a + (((i + 1) * (width - 1)) << 3);
    const first: usize = i < width ? 0 : i + 1 - width;
    for (let k: usize = 0, x = b; k < count; k++, x += size << 3) {
      store<f64>(x + (i << 3), (at(x, i) - dot(own + (first << 3), x + (first << 3), i - first)) / at(own, i));
    }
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
