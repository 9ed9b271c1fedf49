// The repository has a lock file too, which Next.js would take for this app's root.
export default { turbopack: { root: import.meta.dirname } };
