import { InputError } from '../numerics/errors';
import { listArrays, type NamedArray, type Notes, quote } from './contents';
import { isFieldName, isSecondFieldName, keyOf, leafOf, splitUnit } from './names';

/** Below this share of the real part, an imaginary part is what a Fourier solver left behind. */
const NEGLIGIBLE_IMAGINARY = 1e-3;

/** `u{1}` and `u{2}`, `runs(1).u` and `runs(2).u`, or `0001/u` and `0002/u` are runs of one field. */
function familyOf({ name }: NamedArray): string {
  return name.replace(/\d+(?=[})/.])/g, '#');
}

function named(arrays: readonly NamedArray[], wanted: string): NamedArray[] {
  const tests: ((name: string) => boolean)[] = [
    (name): boolean => name === wanted,
    (name): boolean => leafOf(name) === wanted,
    (name): boolean => name === splitUnit(wanted).name,
    (name): boolean => keyOf(name) === keyOf(wanted) && !/[./{]/.test(wanted),
  ];
  return tests.map((test) => arrays.filter(({ name }) => test(name))).find((found) => found.length > 0) ?? [];
}

/** The array that holds the field, or one for each run. `candidates` are those of `all` that could. */
export function chooseField(
  all: NamedArray[],
  candidates: NamedArray[],
  wanted: string | undefined,
  notes: Notes,
): NamedArray[] {
  const isOne = (arrays: NamedArray[]): boolean => new Set(arrays.map(familyOf)).size === 1;
  if (wanted !== undefined) {
    const found = named(all, wanted);
    if (isOne(found)) return found;
    if (found.length === 0 && wanted.includes(',')) {
      throw new InputError('Only one field can be read at a time; give --field one name.');
    }
    throw new InputError(
      `${found.length ? 'Several arrays are' : 'Nothing is'} called ${quote(wanted)}; give --field one of ${listArrays(found.length ? found : all)}.`,
    );
  }
  if (isOne(candidates)) return candidates;
  if (candidates.length === 0) {
    throw new InputError(`No field over time and space was found among ${listArrays(all)}; name it with --field.`);
  }
  const likely = candidates.filter(({ name }) => isFieldName(name));
  if (!isOne(likely) || candidates.some(({ name }) => isSecondFieldName(name))) {
    throw new InputError(
      `There are several fields, ${listArrays(candidates)}, and only one can be read; choose it with --field.`,
    );
  }
  const others = candidates.filter((array) => !isFieldName(array.name));
  notes.assumptions.push(`Passed over ${listArrays(others)}; --field chooses another field.`);
  return likely;
}

/** The values of an array that must be real. */
export function realValues({ name, re, im, flaw }: NamedArray, notes: Notes): Float64Array {
  if (flaw) throw new InputError(flaw);
  if (!im) return re;
  let [real, imaginary] = [0, 0];
  for (let i = 0; i < re.length; i++) {
    if (!Number.isFinite(re[i] + im[i])) continue;
    real = Math.max(real, Math.abs(re[i]));
    imaginary = Math.max(imaginary, Math.abs(im[i]));
  }
  const share = imaginary ? (imaginary / real).toExponential(0) : '0';
  if (imaginary > NEGLIGIBLE_IMAGINARY * real) {
    throw new InputError(
      `${quote(name)} is complex (its imaginary part reaches ${share} of its real part), and only real fields can be read; save a real array and choose it with --field.`,
    );
  }
  notes.assumptions.push(
    `${quote(name)} is stored as complex; its imaginary part, ${share} of the real part, was dropped.`,
  );
  return re;
}
