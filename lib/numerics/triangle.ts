import type { Matrix } from 'ml-matrix';
import { safeNorm, tabulate } from './matrixTools';
import { InputError, requireFinite, requireInteger } from './errors';

/** Rows per block. Not a power of two, so that the block's columns do not compete for the same cache sets. */
const BLOCK = 120;
/** Shorter columns count as zero: a reflector built from subnormal numbers would not be orthogonal. */
const NEGLIGIBLE = 1e-300;

/** The factor R of a tall matrix's QR decomposition, built from a stream of rows in O(columns²) memory. */
export class Triangle {
  /** How many rows have been added. */
  rows: number = 0;
  /** The columns plus zero padding, which spares the unrolled loops a remainder case. */
  private readonly width: number;
  /** R, row by row. */
  private readonly r: Float64Array;
  /** Rows not yet folded into R, column by column. */
  private readonly block: Float64Array;
  private pending: number = 0;

  constructor(readonly columns: number) {
    requireInteger(columns, 'The number of columns', 1);
    this.width = columns + 3;
    this.r = new Float64Array((columns + 1) * this.width);
    this.block = new Float64Array(BLOCK * this.width);
  }

  /** Copies the row, so the caller may reuse it. A refused row changes nothing. */
  add(row: ArrayLike<number>): void {
    if (row.length !== this.columns) {
      throw new InputError(`Row ${this.rows} has ${row.length} entries; give ${this.columns}, one per column.`);
    }
    requireFinite(row, `Row ${this.rows}`);
    this.push(row, 0);
    this.rows++;
  }

  /** Has the effect of adding every row that `other` has seen. */
  merge(other: Triangle): void {
    if (other.columns !== this.columns) {
      throw new InputError(`Cannot merge ${other.columns} columns into ${this.columns}; give triangles of one width.`);
    }
    other.flush();
    const r = other.r.slice();
    // A row of R is written only together with its diagonal entry.
    for (let i = 0; i < this.columns; i++) if (r[i * this.width + i] !== 0) this.push(r, i * this.width);
    this.rows += other.rows;
  }

  /** The square upper triangle R with RᵀR = AᵀA and a non-negative diagonal. More rows may be added afterwards. */
  toMatrix(): Matrix {
    this.flush();
    const { r, width, columns } = this;
    return tabulate(columns, columns, (i: number, j: number): number => {
      const entry = r[i * width + j];
      return r[i * width + i] < 0 ? 0 - entry : entry;
    });
  }

  private push(values: ArrayLike<number>, start: number): void {
    const { block, columns, pending } = this;
    for (let j = 0; j < columns; j++) block[j * BLOCK + pending] = values[start + j];
    if (++this.pending === BLOCK) this.flush();
  }

  /** Triangularises R stacked on the block, two Householder reflectors at a time. */
  private flush(): void {
    const { r, block, width, columns, pending } = this;
    if (pending === 0) return;
    for (let j = 0; j < columns; j += 2) {
      const u = j * BLOCK;
      const v = u + BLOCK;
      const tauU = this.makeReflector(j);
      const step = tauU * (r[j * width + j + 1] + this.overlap(j));
      r[j * width + j + 1] -= step;
      for (let i = 0; i < pending; i++) block[v + i] -= step * block[u + i];
      const tauV = this.makeReflector(j + 1);
      if (tauU !== 0 || tauV !== 0) this.applyReflectors(j, tauU, tauV, this.overlap(j));
    }
    this.pending = 0;
  }

  /** The dot product of block columns j and j + 1. */
  private overlap(j: number): number {
    const { block, pending } = this;
    let sum = 0;
    for (let i = j * BLOCK, end = i + pending; i < end; i++) sum += block[i] * block[i + BLOCK];
    return sum;
  }

  /** Overwrites block column j with v and returns τ, where I − τ(1, v)(1, v)ᵀ folds that column into R[j, j]. */
  private makeReflector(j: number): number {
    const { r, block, width, pending } = this;
    const start = j * BLOCK;
    const length = safeNorm(block, start, start + pending);
    if (length < NEGLIGIBLE) return 0;
    const before = r[j * width + j];
    const after = (before > 0 ? -1 : 1) * Math.hypot(before, length);
    const factor = 1 / (before - after);
    for (let i = start; i < start + pending; i++) block[i] *= factor;
    r[j * width + j] = after;
    return (after - before) / after;
  }

  /** Applies reflectors j and j + 1 to the later columns, four at a time, because loads cost more than arithmetic. */
  private applyReflectors(j: number, tauU: number, tauV: number, overlap: number): void {
    const { r, block, width, columns, pending } = this;
    const start = j * BLOCK;
    const end = start + pending;
    for (let k = j + 2; k < columns; k += 4) {
      let u0 = 0, u1 = 0, u2 = 0, u3 = 0, v0 = 0, v1 = 0, v2 = 0, v3 = 0; // prettier-ignore
      for (let i = start, c = k * BLOCK; i < end; i++, c++) {
        const u = block[i];
        const v = block[i + BLOCK];
        const x0 = block[c];
        const x1 = block[c + BLOCK];
        const x2 = block[c + 2 * BLOCK];
        const x3 = block[c + 3 * BLOCK];
        u0 += u * x0;
        u1 += u * x1;
        u2 += u * x2;
        u3 += u * x3;
        v0 += v * x0;
        v1 += v * x1;
        v2 += v * x2;
        v3 += v * x3;
      }
      const top = j * width + k;
      const next = top + width;
      r[top] -= u0 = tauU * (r[top] + u0);
      r[top + 1] -= u1 = tauU * (r[top + 1] + u1);
      r[top + 2] -= u2 = tauU * (r[top + 2] + u2);
      r[top + 3] -= u3 = tauU * (r[top + 3] + u3);
      r[next] -= v0 = tauV * (r[next] + v0 - overlap * u0);
      r[next + 1] -= v1 = tauV * (r[next + 1] + v1 - overlap * u1);
      r[next + 2] -= v2 = tauV * (r[next + 2] + v2 - overlap * u2);
      r[next + 3] -= v3 = tauV * (r[next + 3] + v3 - overlap * u3);
      for (let i = start, c = k * BLOCK; i < end; i++, c++) {
        const u = block[i];
        const v = block[i + BLOCK];
        block[c] -= u * u0 + v * v0;
        block[c + BLOCK] -= u * u1 + v * v1;
        block[c + 2 * BLOCK] -= u * u2 + v * v2;
        block[c + 3 * BLOCK] -= u * u3 + v * v3;
      }
    }
  }
}
