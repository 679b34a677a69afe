import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { InputError } from '../../lib/numerics/errors';
import { fastLength, Fft, RealFft } from '../../lib/numerics/fft';

const LENGTHS = [...Array.from({ length: 66 }, (_, i) => i + 1), 100, 101, 125, 202, 243, 360, 509, 1024, 1536];
const signal = (n) => Float64Array.from({ length: n }, (_, i) => Math.sin(1 + i * i));

function definition(data) {
  const n = data.length / 2;
  const out = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    for (let j = 0; j < n; j++) {
      const angle = (-2 * Math.PI * ((j * k) % n)) / n;
      out[2 * k] += data[2 * j] * Math.cos(angle) - data[2 * j + 1] * Math.sin(angle);
      out[2 * k + 1] += data[2 * j] * Math.sin(angle) + data[2 * j + 1] * Math.cos(angle);
    }
  }
  return out;
}

function close(actual, expected, tolerance) {
  actual.forEach((x, i) => assert.ok(Math.abs(x - expected[i]) <= tolerance, `entry ${i} of ${actual.length}: ${x}`));
}

test('the complex transform matches its definition and inverts', () => {
  for (const n of LENGTHS) {
    const fft = new Fft(n);
    const data = signal(2 * n);
    fft.transform(data);
    close(data, definition(signal(2 * n)), 2e-15 * n);
    fft.transform(data, true);
    close(data, signal(2 * n), 1e-14);
  }
});

test('the real transform matches its definition, inverts and leaves its inputs alone', () => {
  for (const n of LENGTHS) {
    const fft = new RealFft(n);
    const values = signal(n);
    const spectrum = new Float64Array(2 * ((n >> 1) + 1)).fill(NaN);
    fft.forward(values, spectrum);
    assert.deepEqual(values, signal(n));
    close(spectrum, definition([...values].flatMap((x) => [x, 0])), 2e-15 * n);
    spectrum[1] = 7;
    if (n % 2 === 0) spectrum[n + 1] = 7;
    const before = spectrum.slice();
    fft.inverse(spectrum, values.fill(NaN));
    assert.deepEqual(spectrum, before);
    close(values, signal(n), 1e-14);
  }
});

test("Parseval's identity holds for any real signal", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 1, maxLength: 300, size: 'max' }),
      (values) => {
        const n = values.length;
        const spectrum = new Float64Array(2 * ((n >> 1) + 1));
        new RealFft(n).forward(Float64Array.from(values), spectrum);
        const energy = values.reduce((sum, x) => sum + x * x, 0);
        const modal = spectrum.reduce((sum, x, i) => sum + (i === 0 || (i === n && n % 2 === 0) ? 1 : 2) * x * x, 0);
        assert.ok(Math.abs(modal / n - energy) <= 1e-13 * energy);
      },
    ),
    { seed: 1 },
  );
});

test('fastLength gives the next even 5-smooth number', () => {
  assert.deepEqual([0, 1, 2, 3, 7, 13, 15, 96.5, 1025, 1536].map(fastLength), [2, 2, 2, 4, 8, 16, 16, 100, 1080, 1536]);
});

test('bad lengths are refused', () => {
  for (const n of [0, -2, 2.5, NaN, Infinity]) {
    assert.throws(() => new Fft(n), InputError);
    assert.throws(() => new RealFft(n), InputError);
  }
  assert.throws(() => fastLength(NaN), InputError);
  assert.throws(() => new Fft(4).transform(new Float64Array(4)), /8 numbers/);
  assert.throws(() => new RealFft(4).forward(new Float64Array(4), new Float64Array(4)), /6 numbers/);
});
