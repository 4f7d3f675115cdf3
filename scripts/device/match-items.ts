// Finds which of a device's items a fleet file means, where it gives no ids.

/**
 * Pairs as many as can be with a partner that fits. Each takes the first that is free, so two lists that fit in their
 * order are paired in it; only one that finds none makes others move (Kuhn's algorithm).
 */
export function pairUp<A, B>(left: readonly A[], right: readonly B[], fits: (a: A, b: B) => boolean): Map<B, A> {
  const pairs = new Map<B, A>();
  const place = (a: A, tried: Set<B>): boolean => {
    const canMove = (b: B): boolean => !tried.has(b) && fits(a, b) && place(pairs.get(b) as A, tried.add(b));
    const partner = right.find((b) => !pairs.has(b) && fits(a, b)) ?? right.find((b) => pairs.has(b) && canMove(b));
    if (partner !== undefined) pairs.set(partner, a);
    return partner !== undefined;
  };
  for (const a of left) place(a, new Set());
  return pairs;
}

export interface Matching<A, B> {
  pairs: Map<B, A>;
  /** One of the file's items that may or may not stand for one that would be removed. */
  doubt?: { item: A; candidates: B[] };
}

/**
 * For items that share a label, or have none. `fits` tells that the file's item would change nothing in the device's.
 * A label that only one has on each side is proof enough.
 */
export function matchItems<A, B>(
  listed: readonly A[],
  stored: readonly B[],
  isLabelled: boolean,
  fits: (a: A, b: B) => boolean,
): Matching<A, B> {
  if (isLabelled && listed.length === 1 && stored.length === 1) return { pairs: pairUp(listed, stored, () => true) };
  const pairs = pairUp(listed, stored, fits);
  const paired = new Set(pairs.values());
  const dropped = stored.filter((b) => !pairs.has(b));
  for (const item of listed) {
    const others = paired.has(item) ? dropped.filter((b) => fits(item, b)) : isLabelled ? dropped : [];
    const candidates = stored.filter((b) => pairs.get(b) === item || others.includes(b));
    if (others.length > 0) return { pairs, doubt: { item, candidates } };
  }
  return { pairs };
}
