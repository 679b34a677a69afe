export function at(base: usize, i: usize): f64 {
  return load<f64>(base + (i << 3));
}

export function total(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** sum + a b */
export function mad(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot(a: usize, b: usize, n: usize): f64 {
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
export function addScaled(y: usize, factor: f64, x: usize, n: usize): void {
  const f = f64x2.splat(factor);
  let i: usize = 0;
  for (; i + 16 <= n << 3; i += 16) v128.store(y + i, mad(v128.load(y + i), f, v128.load(x + i)));
  if (n & 1) store<f64>(y + i, load<f64>(y + i) + factor * load<f64>(x + i));
}
