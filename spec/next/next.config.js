export default {
  // The build then fails if a prerender reads the clock or a random number.
  cacheComponents: true,
  partialPrefetching: true,
  // The repository has a lock file too, which Next.js would take for this app's root.
  turbopack: { root: import.meta.dirname },
};
