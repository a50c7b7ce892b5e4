/** Up to `count` of `items`, going round once from `index` and passing over `skip`. */
export function rotate(
  items: string[],
  index: number,
  count: number,
  skip: ReadonlySet<string>,
): { taken: string[]; nextIndex: number } {
  const taken: string[] = [];
  let nextIndex = index;
  for (let step = 0; step < items.length && taken.length < count; step++) {
    const at = (index + step) % items.length;
    const item = items[at] as string;
    if (skip.has(item)) continue;
    taken.push(item);
    nextIndex = (at + 1) % items.length;
  }
  return { taken, nextIndex };
}
