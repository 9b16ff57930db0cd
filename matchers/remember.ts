const MAX_ENTRIES = 500;

/** Keeps the recent results of a costly function of text. */
export function remembering<Result>(compute: (key: string) => Result): (key: string) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    if (results.has(key)) return results.get(key) as Result;
    if (results.size >= MAX_ENTRIES) results.clear();
    const result = compute(key);
    results.set(key, result);
    return result;
  };
}
