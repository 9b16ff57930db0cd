import { readFileSync } from 'node:fs';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { events } from './events.js';
import { notFound, problemResponse } from './problems.js';
import { tickets } from './tickets.js';
import { users } from './users.js';

const app = new Hono()
  .get('/health', (c) => c.body(null, 204))
  .get('/docs.yamlopenapi', (c) =>
    c.body(readFileSync('openapi.yaml', 'utf8'), 200, { 'Content-Type': 'application/vnd.openapi+yaml' }),
  )
  .route('/', users)
  .route('/', events)
  .route('/', tickets)
  .notFound(() => problemResponse(notFound()))
  .onError(problemResponse);

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 8000) });
