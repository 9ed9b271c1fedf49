import type { Ports } from '../../kernel/draft/ports';
import { feature, type Feature } from '../../kernel/feature';
import type { PageLoader } from '../../transport/loads/context';
import { appendPage } from './appendPage';
import { assemble } from './assemble';
import { checkPaging } from './checkPaging';
import { furtherLoads, notePages } from './furtherLoads';
import { toPage } from './pages';
import { requestPages } from './requestPages';

/** Lets a result have several pages: `append`, `paging`, `more` and an endpoint's `nextPage`. */
export const paging = (): Feature<'paging'> =>
  feature<'paging', Ports & { pageLoader: PageLoader }>({
    name: 'paging',
    ports: {
      assemble,
      toPage,
      pageLoader: { appendPage, checkPaging, furtherLoads, requestPages, notePages },
    },
  });
