import { copyJson, type StoredWrite } from '../../plugin';

export interface Encoded {
  json: string;
  /** It lies outside the JSON, so that noting an attempt rewrites no piece of a large write. */
  attempted: boolean;
}

/** Throws for a write that is not plain JSON. */
export function encodeWrite({ attempted = false, ...write }: StoredWrite): Encoded {
  const json = JSON.stringify(copyJson(write, { subject: 'storage', path: ['write'] }));
  return { json, attempted };
}
