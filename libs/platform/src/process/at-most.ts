/** An LRUCache's limit on its entries. Its own `max` would take the memory for all of them at start-up. */
export const atMost = (entries: number) => ({ maxSize: entries, sizeCalculation: () => 1 });
