import { requireInteger } from './errors';

export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** Gaussian with mean 0 and variance 1. */
  normal(): number;
}

/** A seeded source of random numbers (sfc32). Different `stream` names give unrelated numbers from one seed. */
export function random(seed: number, stream: string = ''): Random {
  requireInteger(seed, 'The seed', 0);
  let a = seed | 0;
  let b = (seed / 2 ** 32) | 0;
  let c = [...stream].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619), 0x9e3779b9);
  let counter = 1;
  function uniform(): number {
    const word = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return (word >>> 0) / 2 ** 32;
  }
  // Consecutive seeds differ in one bit; the first outputs would still show it.
  for (let i = 0; i < 24; i++) uniform();
  return { uniform, normal: (): number => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
