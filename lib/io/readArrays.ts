import { readFile } from 'node:fs/promises';
import type { Hints, NamedArray, Notes } from './contents';
import { readCsv } from './csv';
import { Budget } from './limits';
import { readMat5 } from './mat5';

export async function readArrays(file: string, hints: Hints, notes: Notes): Promise<NamedArray[]> {
  const bytes = await readFile(file);
  return bytes.toString('latin1', 0, 6) === 'MATLAB'
    ? readMat5(bytes, new Budget())
    : readCsv(bytes, new Budget(), hints, notes);
}
