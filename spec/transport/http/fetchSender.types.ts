import { fetchSender, type HttpRequest } from 'redux-strata';

declare const token: string | undefined;

fetchSender({ headers: { authorization: token }, idempotent: 'quoted' });
fetchSender({
  headers: ({ getState }: { getState(): { token?: string } }) => ({
    authorization: getState().token,
  }),
  onUnauthorized: async () => {},
});
// @ts-expect-error a key is sent bare or quoted
fetchSender({ idempotent: 'yes' });
// @ts-expect-error a header is text
fetchSender({ headers: () => ({ 'x-count': 1 }) });
fetchSender({ paramsFormat: 'brackets' });
fetchSender({ paramsFormat: (params) => `q=${encodeURIComponent(JSON.stringify(params))}` });
// @ts-expect-error no such format
fetchSender({ paramsFormat: 'commas' });
fetchSender({ isUnauthorized: ({ status, body }) => status === 403 && body?.code === 'out' });
fetchSender({ isUnauthorized: ({ body }) => typeof body === 'string' && body.includes('Sign in') });
// @ts-expect-error what a field holds is unknown
fetchSender({ isUnauthorized: ({ body }) => body?.code.includes('out') });

export const download: HttpRequest = { url: '/a', params: { page: 2 }, responseType: 'blob' };
// @ts-expect-error a query as text goes in the url
export const search: HttpRequest = { url: '/a', params: 'page=2' };
