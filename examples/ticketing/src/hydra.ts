import type { Context } from 'hono';
import { all, one } from './database.js';
import { Problem } from './problems.js';

const PAGE_SIZE = 30;

export interface Resource {
  '@id': string;
  '@type': string;
  [property: string]: unknown;
}

function jsonLd(body: object, status: number, headers = {}): Response {
  return Response.json(body, { status, headers: { 'Content-Type': 'application/ld+json', ...headers } });
}

export function item(resource: Resource, status = 200): Response {
  const body = { '@context': `/contexts/${resource['@type']}`, ...resource };
  return jsonLd(body, status, status === 200 ? {} : { Location: resource['@id'] });
}

/** The page of a query's rows that the request asks for. */
export function collection<Row>(
  c: Context,
  type: string,
  query: { sql: string; parameters: unknown[] },
  show: (row: Row) => Resource,
): Response {
  const page = Number(c.req.query('page') ?? 1);
  if (!Number.isSafeInteger(page) || page < 1) throw new Problem(400, 'Page should not be less than 1');
  const { sql, parameters } = query;
  const total = one<{ n: number }>(`SELECT count(*) AS n FROM (${sql})`, ...parameters)?.n ?? 0;
  const rows = all<Row>(`${sql} LIMIT ? OFFSET ?`, ...parameters, PAGE_SIZE, (page - 1) * PAGE_SIZE);
  const lastPage = Math.ceil(total / PAGE_SIZE);
  const body = {
    '@context': `/contexts/${type}`,
    '@id': c.req.path,
    '@type': 'hydra:Collection',
    'hydra:totalItems': total,
    'hydra:member': rows.map(show),
    'hydra:view': lastPage > 1 ? view(new URL(c.req.url), page, lastPage) : undefined,
  };
  return jsonLd(body, 200);
}

function view(url: URL, page: number, lastPage: number): Resource {
  const link = (to: number): string => {
    url.searchParams.set('page', String(to));
    return url.pathname + url.search;
  };
  return {
    '@id': link(page),
    '@type': 'hydra:PartialCollectionView',
    'hydra:first': link(1),
    'hydra:last': link(lastPage),
    'hydra:previous': page > 1 ? link(page - 1) : undefined,
    'hydra:next': page < lastPage ? link(page + 1) : undefined,
  };
}
