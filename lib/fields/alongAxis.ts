import { memo, weakMemo } from '../numerics/memo';
import { addProduct, transpose } from '../numerics/products';
import { concatenate, range } from '../numerics/vector';
import type { LinearMap } from './axis';

/** Up to this length, one product with a map's whole matrix is faster than applying the map line by line. */
const SHORT = 160;

const matrixOf = weakMemo((map: LinearMap) =>
  memo((length: number) => {
    const turned = concatenate(range(0, length).map((j) => map(new Float64Array(length).fill(1, j, j + 1))));
    return { turned, upright: transpose(turned, length), size: turned.length / length };
  }),
);

/** Applies a map along each axis of a line or a plane whose first index runs fastest. Missing maps leave their axis alone. */
export function alongAxes(
  values: Float64Array,
  shape: readonly number[],
  maps: readonly (LinearMap | undefined)[],
): Float64Array {
  if (shape.length === 1) return maps[0]?.(values) ?? values;
  let [current, stride] = [values, 1];
  shape.forEach((length, axis) => {
    const map = maps[axis];
    if (map && length <= SHORT) {
      const { turned, upright, size } = matrixOf(map)(length);
      const out = new Float64Array((current.length / length) * size);
      if (axis === 0) addProduct(current, turned, length, out);
      else addProduct(upright, current, length, out);
      [current, stride] = [out, stride * size];
      return;
    }
    const mapped = map ? linesOf(current, length, stride).map(map) : [];
    const size = map ? mapped[0].length : length;
    if (map) current = new Float64Array(mapped.length * size);
    mapped.forEach((line, l) => {
      const first = (l % stride) + Math.floor(l / stride) * stride * size;
      for (let i = 0; i < size; i++) current[first + i * stride] = line[i];
    });
    stride *= size;
  });
  return current;
}

/** Every line of `length` values that lie `stride` apart. */
export function linesOf(values: Float64Array, length: number, stride: number): Float64Array[] {
  return Array.from({ length: values.length / length }, (_, l) => {
    const first = (l % stride) + Math.floor(l / stride) * stride * length;
    if (stride === 1) return values.subarray(first, first + length);
    const line = new Float64Array(length);
    for (let i = 0; i < length; i++) line[i] = values[first + i * stride];
    return line;
  });
}
