import { modelServer } from './modelServer';

export const ACCOUNTS = ['ines', 'ruben'];

/**
 * A server on which each account has issues of its own, whose every text has its name. A request
 * acts for whoever has its `token`, and gets a 403 if that sign-in has ended.
 */
export function accountsServer() {
  const models = new Map(ACCOUNTS.map((account) => [account, modelServer()]));
  const sessions = new Map();
  const applied = [];
  let lastToken = 0;
  const marked = (account, issue) => issue && { ...issue, owner: account };
  const list = (account) =>
    models
      .get(account)
      .list()
      .map((issue) => marked(account, issue));

  return {
    applied,
    list,
    accepts: (token) => sessions.has(token),
    signIn: (account) => (sessions.set(`token-${++lastToken}`, account), `token-${lastToken}`),
    endSession: (token) => sessions.delete(token),
    handle({ token, ...request }, key) {
      const account = sessions.get(token);
      if (!account) return { status: 403 };
      if (!request.method) return { status: 200, data: list(account) };
      const model = models.get(account);
      const before = model.applied.length;
      const { status, data } = model.handle(request, key);
      applied.push(...model.applied.slice(before).map((write) => ({ ...write, account })));
      return { status, data: marked(account, data) };
    },
  };
}
