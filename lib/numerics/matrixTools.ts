import { Matrix } from 'ml-matrix';
import { InputError } from './errors';

/** A row to read and not to change. ml-matrix keeps its rows as typed arrays, which are far faster than its accessors. */
export function rowOf(a: Matrix, i: number): Float64Array {
  return (a as unknown as { data?: Float64Array[] }).data?.[i] ?? Float64Array.from(a.getRow(i));
}

export function requireFiniteMatrix(a: Matrix, name: string): void {
  for (let i = 0; i < a.rows; i++) {
    const row = rowOf(a, i);
    for (let j = 0; j < row.length; j++) {
      if (row[j] - row[j] === 0) continue;
      throw new InputError(
        `${name} holds ${row[j]} at row ${i}, column ${j}; remove or replace values that are not finite.`,
      );
    }
  }
}

/** Refuses what no matrix function can take. ml-matrix's iterations never end on NaN, so this check comes first. */
export function requireSquare(a: Matrix, caller: string): void {
  if (a.rows !== a.columns || a.rows === 0) {
    throw new InputError(`The matrix given to ${caller} is ${a.rows}×${a.columns}; give a square, non-empty one.`);
  }
  requireFiniteMatrix(a, `The matrix given to ${caller}`);
}

export function tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
  const result = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.set(i, j, entry(i, j));
  return result;
}

/** Euclidean length, safe where the squares would overflow or underflow. */
export function safeNorm(values: ArrayLike<number>, start: number = 0, end: number = values.length): number {
  let largest = 0;
  for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(values[i]));
  if (largest === 0) return 0;
  let sum = 0;
  for (let i = start; i < end; i++) {
    const ratio = values[i] / largest;
    sum += ratio * ratio;
  }
  return largest * Math.sqrt(sum);
}

/** The largest absolute column sum of A - shift I. */
export function oneNorm(a: Matrix, shift: number = 0): number {
  let largest = 0;
  for (let j = 0; j < a.columns; j++) {
    let sum = 0;
    for (let i = 0; i < a.rows; i++) sum += Math.abs(a.get(i, j) - (i === j ? shift : 0));
    largest = Math.max(largest, sum);
  }
  return largest;
}
