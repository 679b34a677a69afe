/**
 * Weights that turn values at `nodes` into the derivative of their interpolating polynomial at `at`.
 * Order 0 interpolates. The recurrence is Fornberg's (Math. Comp. 51, 1988).
 */
export function stencil(nodes: ArrayLike<number>, at: number, order: number): Float64Array {
  const n = nodes.length;
  const table = Array.from({ length: order + 1 }, () => new Float64Array(n));
  table[0][0] = 1;
  for (let i = 1; i < n; i++) {
    // A ratio of two node products, formed factor by factor so that neither overflows.
    let ratio = 1 / (nodes[i] - nodes[i - 1]);
    for (let j = 0; j < i - 1; j++) ratio *= (nodes[i - 1] - nodes[j]) / (nodes[i] - nodes[j]);
    for (let d = Math.min(i, order); d >= 0; d--) {
      const row = table[d];
      const lower = table[Math.max(d - 1, 0)];
      row[i] = ratio * (d * lower[i - 1] - (nodes[i - 1] - at) * row[i - 1]);
      for (let j = 0; j < i; j++) row[j] = ((nodes[i] - at) * row[j] - d * lower[j]) / (nodes[i] - nodes[j]);
    }
  }
  return table[order];
}
