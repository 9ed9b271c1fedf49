// The suite also runs on the built package in production. That gives no warnings, shortens a few
// messages, and passes over names of options and links that it does not know.

export const inDevelopment = process.env.NODE_ENV !== 'production';

/** Rows of a table of tests that hold in development alone. */
export const ifDevelopment = (...rows) => (inDevelopment ? rows : []);
