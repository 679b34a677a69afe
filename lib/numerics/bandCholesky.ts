/** A symmetric positive matrix with `width` diagonals on and below the main one, factored in place as L Lᵀ. */
export class BandCholesky {
  readonly values: Float64Array;

  constructor(
    readonly size: number,
    readonly width: number,
  ) {
    this.values = new Float64Array(size * width);
  }

  /** Entry (i, j), for j ≤ i, is `values[row(i) + j]`. */
  row(i: number): number {
    return (i + 1) * (this.width - 1);
  }

  /** A pivot lost to rounding is raised to a small share of its diagonal entry, so that dependent rows add nothing. */
  factor(): void {
    const { values, size, width } = this;
    for (let i = 0; i < size; i++) {
      const [own, first] = [this.row(i), Math.max(0, i - width + 1)];
      for (let j = first; j <= i; j++) {
        const other = this.row(j);
        let sum = values[own + j];
        for (let k = first; k < j; k++) sum -= values[own + k] * values[other + k];
        values[own + j] = j < i ? sum / values[other + j] : Math.sqrt(Math.max(sum, 1e-9 * values[own + i]));
      }
    }
  }

  /** b ← L⁻¹ b */
  whiten(b: Float64Array): Float64Array {
    const { values, size, width } = this;
    for (let i = 0; i < size; i++) {
      const own = this.row(i);
      let sum = b[i];
      for (let k = Math.max(0, i - width + 1); k < i; k++) sum -= values[own + k] * b[k];
      b[i] = sum / values[own + i];
    }
    return b;
  }

  /** b ← (L Lᵀ)⁻¹ b */
  solve(b: Float64Array): Float64Array {
    const { values, size, width } = this;
    this.whiten(b);
    for (let i = size - 1; i >= 0; i--) {
      const own = this.row(i);
      const value = (b[i] /= values[own + i]);
      for (let k = Math.max(0, i - width + 1); k < i; k++) b[k] -= values[own + k] * value;
    }
    return b;
  }
}
