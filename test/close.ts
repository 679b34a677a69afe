import assert from 'node:assert/strict';

/** Asserts that two numbers, or two lists of numbers, differ nowhere by more than the tolerance. */
export function close(actual, expected, tolerance) {
  const [a, b] = [actual, expected].map((value) => (typeof value === 'number' ? [value] : Array.from(value)));
  assert.equal(a.length, b.length);
  a.forEach((value, i) =>
    assert.ok(Math.abs(value - b[i]) <= tolerance, `[${i}] is ${value}, not ${b[i]} ± ${tolerance}`),
  );
}
