import { InputError } from '../numerics/errors';

/** A simulation that could not go on past `time`. */
export class BlowUpError extends InputError {
  override name: string = 'BlowUpError';

  constructor(
    readonly time: number,
    cause: string = 'blew up',
  ) {
    super(
      `The solution ${cause} at t = ${Number(time.toPrecision(5))}. Stop before that time, or check the ` +
        'coefficients and the boundary conditions: diffusion with the wrong sign has no solution.',
    );
  }
}

export interface StepLimits {
  /** The error allowed, relative to the size of the state. */
  tolerance: number;
  /** Steps tried between two output times before giving up. */
  maxSteps: number;
}

/** Ends a run whose steps have shrunk to nothing, whose state has left the range of numbers, or that would not end. */
export function guardStep(
  time: number,
  step: number,
  span: number,
  size: number,
  tried: number,
  limits: StepLimits,
): void {
  if (!(size < 1e100 && step > 1e-15 * span && time + step > time)) throw new BlowUpError(time);
  if (tried > limits.maxSteps)
    throw new BlowUpError(time, `blew up or became too rough to follow in ${limits.maxSteps} steps`);
}

/** A model on a finite set of basis functions. */
export interface Discretisation {
  /** Basis coefficients of a state on the domain, or of a function of position. */
  encode(start: Float64Array | ((x: number) => number)): Float64Array;
  decode(coefficients: Float64Array, time: number): Float64Array;
  /** The coefficients at each of `times`, the first of which is the time of `start`. */
  advance(start: Float64Array, times: readonly number[], limits: StepLimits): Float64Array[];
  /** The size of the finest basis functions' part, relative to the whole. */
  tail(coefficients: Float64Array, time: number): number;
}
