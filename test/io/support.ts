import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { InputError } from '../../lib/numerics/errors';
import { range } from '../../lib/numerics/vector';

/** The field of fixtures/README.md. */
export const field = (r, t, x) => (r + 1) * x * x + 3 * t * x + t;
export const TIMES = range(0, 5).map((k) => k / 4);
export const POINTS = range(0, 7).map((i) => i / 2 - 1);

export const fixture = (name) => join(__dirname, 'fixtures', name);

const folder = mkdtempSync(join(tmpdir(), 'koopman-io-'));
after(() => rmSync(folder, { recursive: true }));
let files = 0;

/** Writes a temporary file. It has no extension, so only its content can tell the format. */
export function saved(content) {
  const file = join(folder, `file${files++}`);
  writeFileSync(file, content);
  return file;
}

export const longRows = (runs = 1) =>
  range(0, runs).flatMap((r) => TIMES.flatMap((t) => POINTS.map((x) => [r + 1, t, x, field(r, t, x)])));
export const csv = (rows, separator = ',') => rows.map((row) => `${row.join(separator)}\n`).join('');

export function assertField(data, { runs = 1, times = TIMES, points = POINTS, shift = 0 } = {}) {
  assert.deepEqual(
    [...data.domain.x],
    points.map((x) => x + shift),
  );
  assert.deepEqual(
    data.runs.map((run) => ({
      times: run.times,
      states: run.states.map((state) => [...state].map((value) => value + 0)),
    })),
    range(0, runs).map((r) => ({ times, states: times.map((t) => points.map((x) => field(r, t, x))) })),
  );
}

export const refused = (promise, pattern) =>
  assert.rejects(promise, (error) => {
    assert.ok(error instanceof InputError, String(error));
    assert.match(error.message, pattern);
    return true;
  });

/** An uncompressed .npy file of doubles in C order. */
export function npy(shape, values) {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(117) + '\n';
  const opening = Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, 'latin1');
  return Buffer.concat([opening, Buffer.from(Float64Array.from(values).buffer)]);
}
