export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The standard deviation of all the values in `groups` taken together, dividing by their number. */
export function pooledDeviation(groups: ArrayLike<number>[]): number {
  const count = groups.reduce((sum, group) => sum + group.length, 0);
  const centre = groups.reduce((sum, group) => sum + mean(group) * group.length, 0) / count;
  let squares = 0;
  for (const group of groups) for (let i = 0; i < group.length; i++) squares += (group[i] - centre) ** 2;
  return Math.sqrt(squares / count);
}

/** The value below which the share `p` of the values lies, interpolated linearly. */
export function quantile(values: ArrayLike<number>, p: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = p * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below === above ? (below ?? NaN) : below + (above - below) * (position % 1);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}
