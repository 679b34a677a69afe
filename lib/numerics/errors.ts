/** Input that cannot be used. The message names the cause and the remedy; the command line exits 2 on it. */
export class InputError extends Error {
  override name: string = 'InputError';
}

export function requirePositive(value: number, name: string): void {
  if (!(Number.isFinite(value) && value > 0)) {
    throw new InputError(`${name} is ${value}; give a finite number above zero.`);
  }
}

export function requireInteger(value: number, name: string, least: number): void {
  if (!Number.isSafeInteger(value) || value < least) {
    throw new InputError(`${name} is ${value}; give a whole number of at least ${least}.`);
  }
}

export function requireFinite(values: ArrayLike<number>, name: string): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) {
      throw new InputError(`${name} holds ${values[i]} at index ${i}; remove or replace values that are not finite.`);
    }
  }
}
