import { at, dot } from './vectors';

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
