/** Computes `make(key)` once for each key. */
export function memo<K, V>(make: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key: K): V => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as V;
  };
}

/** The same for objects as keys, without keeping them alive. */
export function weakMemo<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key: K): V => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as V;
  };
}
