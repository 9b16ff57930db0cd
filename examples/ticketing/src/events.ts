import { Hono, type Context } from 'hono';
import { z } from 'zod';
import { all, db, one, run } from './database.js';
import { collection, item, type Resource } from './hydra.js';
import { notFound, Problem, readBody, rules } from './problems.js';
import { requireAdmin } from './security.js';

export interface Event {
  id: number;
  city: string;
  starts_at: string;
  /** Of one seat, in cents. */
  price: number;
  capacity: number;
}

const translation = rules.object({ title: rules.text });
const details = rules.object({
  city: rules.text,
  startsAt: z.iso.datetime({ offset: true, error: 'This value is not a valid datetime.' }),
  price: rules.positive,
  capacity: rules.positive,
});
const newEvent = details.extend({
  translations: rules.object({ en: translation, de: translation.optional(), he: translation.optional() }),
});

const stored = (time: string): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

export const eventWith = (id: string | number): Event | undefined =>
  one<Event>('SELECT * FROM event WHERE id = ?', id);

export function findEvent(id: string | number): Event {
  const event = eventWith(id);
  if (!event) throw notFound();
  return event;
}

export function seatsLeft({ id, capacity }: Event): number {
  const sql = "SELECT total(seats) AS seats FROM ticket WHERE event_id = ? AND state <> 'declined'";
  return capacity - (one<{ seats: number }>(sql, id)?.seats ?? 0);
}

/** In the request's `locale`, or else in English. The group `translations` adds every language. */
function show(event: Event, c: Context): Resource {
  const texts = all<{ locale: string; title: string }>(
    'SELECT locale, title FROM event_translation WHERE event_id = ?',
    event.id,
  );
  const text =
    texts.find(({ locale }) => locale === c.req.query('locale')) ??
    texts.find(({ locale }) => locale === 'en');
  const tags = all<{ name: string }>(
    'SELECT name FROM tag JOIN event_tag ON tag_id = tag.id WHERE event_id = ? ORDER BY name',
    event.id,
  );
  const withTranslations = c.req.queries('groups[]')?.includes('translations') === true;
  return {
    '@id': `/events/${event.id}`,
    '@type': 'Event',
    title: text?.title,
    locale: text?.locale,
    city: event.city,
    startsAt: `${event.starts_at.replace(' ', 'T')}+00:00`,
    price: event.price,
    seatsLeft: seatsLeft(event),
    tags: tags.map(({ name }) => name),
    translations: withTranslations
      ? Object.fromEntries(texts.map(({ locale, title }) => [locale, { title }]))
      : undefined,
  };
}

const FILTERS = {
  city: 'city = ?',
  tag: 'id IN (SELECT event_id FROM event_tag JOIN tag ON tag.id = tag_id WHERE name = ?)',
  'price[lte]': 'price <= ?',
};

function search(query: Record<string, string>): { sql: string; parameters: unknown[] } {
  const filters = Object.entries(FILTERS).filter(([name]) => name in query);
  const where = ['true', ...filters.map(([, condition]) => condition)].join(' AND ');
  const direction = query['order[startsAt]'] === 'desc' ? 'DESC' : 'ASC';
  return {
    sql: `SELECT * FROM event WHERE ${where} ORDER BY starts_at ${direction}, id`,
    parameters: filters.map(([name]) => query[name]),
  };
}

const create = db.transaction(
  ({ city, startsAt, price, capacity, translations }: z.infer<typeof newEvent>) => {
    const id = run(
      'INSERT INTO event (city, starts_at, price, capacity) VALUES (?, ?, ?, ?)',
      city,
      stored(startsAt),
      price,
      capacity,
    );
    for (const [locale, { title }] of Object.entries(translations)) {
      run('INSERT INTO event_translation (event_id, locale, title) VALUES (?, ?, ?)', id, locale, title);
    }
    return findEvent(id);
  },
);

export const events = new Hono()
  .get('/events', (c) => collection<Event>(c, 'Event', search(c.req.query()), (event) => show(event, c)))
  .get('/events/:id', (c) => item(show(findEvent(c.req.param('id')), c)))
  .post('/events', async (c) => {
    await requireAdmin(c);
    return item(show(create(await readBody(c, newEvent)), c), 201);
  })
  .patch('/events/:id', async (c) => {
    await requireAdmin(c);
    const event = findEvent(c.req.param('id'));
    const {
      city = event.city,
      startsAt,
      price = event.price,
      capacity = event.capacity,
    } = await readBody(c, details.partial());
    const time = startsAt === undefined ? event.starts_at : stored(startsAt);
    run(
      'UPDATE event SET city = ?, starts_at = ?, price = ?, capacity = ? WHERE id = ?',
      city,
      time,
      price,
      capacity,
      event.id,
    );
    return item(show(findEvent(event.id), c));
  })
  .delete('/events/:id', async (c) => {
    await requireAdmin(c);
    const { id } = findEvent(c.req.param('id'));
    if (one('SELECT 1 FROM ticket WHERE event_id = ?', id))
      throw new Problem(409, 'An event with tickets cannot be deleted.');
    run('DELETE FROM event WHERE id = ?', id);
    return c.body(null, 204);
  });
