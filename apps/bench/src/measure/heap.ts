// Whether a new array gets memory that the process has used before, or fresh pages from the system, can change a
// timing tenfold. Left alone, glibc decides by chance. These settings decide for it; other allocators ignore them.

export type Heap = "reused" | "fresh";

export const HEAP_SETTINGS: Record<Heap, NodeJS.ProcessEnv> = {
  reused: { MALLOC_TRIM_THRESHOLD_: "2000000000", MALLOC_MMAP_THRESHOLD_: "33554432" },
  // Both are the values that glibc starts with. Setting them keeps it from raising them.
  fresh: { MALLOC_TRIM_THRESHOLD_: "131072", MALLOC_MMAP_THRESHOLD_: "131072" },
};
