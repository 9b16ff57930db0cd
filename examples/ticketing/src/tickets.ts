import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { z } from 'zod';
import { all, one, run } from './database.js';
import { eventWith, findEvent, seatsLeft, type Event } from './events.js';
import { collection, item, type Resource } from './hydra.js';
import { charge } from './payments.js';
import { invalid, notFound, readBody, rules } from './problems.js';
import { accessDenied, isAdmin, requireAdmin, requireUser } from './security.js';

interface Ticket {
  id: number;
  event_id: number;
  buyer_id: number;
  code: string;
  seats: number;
  state: 'pending' | 'issued' | 'declined';
  holder_name: string;
  holder_address_city: string;
  holder_address_zip: string;
}

const NO_ZIP = 'This value is not a valid zip code.';

const order = rules.object({
  event: rules.text,
  seats: rules.positive,
  holder: rules.object({
    name: rules.text,
    address: rules.object({ city: rules.text, zip: z.string(NO_ZIP).regex(/^\d{5,7}$/, NO_ZIP) }),
  }),
});

/** Emits an event's id whenever seats of it are sold. */
const sales = new EventEmitter().setMaxListeners(0);

function findTicket(id: string | number): Ticket {
  const ticket = one<Ticket>('SELECT * FROM ticket WHERE id = ?', id);
  if (!ticket) throw notFound();
  return ticket;
}

function show(ticket: Ticket): Resource {
  return {
    '@id': `/tickets/${ticket.id}`,
    '@type': 'Ticket',
    event: `/events/${ticket.event_id}`,
    buyer: `/users/${ticket.buyer_id}`,
    seats: ticket.seats,
    state: ticket.state,
    code: ticket.state === 'issued' ? ticket.code : null,
    holder: {
      name: ticket.holder_name,
      address: { city: ticket.holder_address_city, zip: ticket.holder_address_zip },
    },
  };
}

async function settle({ code, seats }: Ticket, event: Event): Promise<void> {
  const isPaid = await charge(code, seats * event.price);
  // By code, not id: a test's reset hands the id out again.
  const settled = one(
    'UPDATE ticket SET state = ? WHERE code = ? RETURNING id',
    isPaid ? 'issued' : 'declined',
    code,
  );
  if (settled && isPaid) sales.emit(String(event.id));
}

/** A spreadsheet would run a name that starts like a formula. */
const csvCell = (value: string | number): string =>
  `"${String(value)
    .replace(/^[=+@-]/, "'$&")
    .replaceAll('"', '""')}"`;

export const tickets = new Hono()
  .post('/tickets', async (c) => {
    const buyer = await requireUser(c);
    const { event: iri, seats, holder } = await readBody(c, order);
    const event = eventWith(/^\/events\/(\d+)$/.exec(iri)?.[1] ?? '');
    if (!event) throw invalid({ propertyPath: 'event', message: 'There is no such event.' });
    if (seats > seatsLeft(event))
      throw invalid({ propertyPath: 'seats', message: `Only ${seatsLeft(event)} seats are left.` });
    const id = run(
      `INSERT INTO ticket (event_id, buyer_id, code, seats, state, holder_name, holder_address_city, holder_address_zip)
       VALUES (?, ?, ?, ?, 'pending', ?, ?, ?)`,
      ...[event.id, buyer.id, randomUUID(), seats, holder.name, holder.address.city, holder.address.zip],
    );
    const ticket = findTicket(id);
    settle(ticket, event).catch(console.error);
    return item(show(ticket), 202);
  })
  .get('/tickets', async (c) => {
    const { id } = await requireUser(c);
    return collection(
      c,
      'Ticket',
      { sql: 'SELECT * FROM ticket WHERE buyer_id = ? ORDER BY id', parameters: [id] },
      show,
    );
  })
  .get('/tickets/:id', async (c) => {
    const visitor = await requireUser(c);
    const ticket = findTicket(c.req.param('id'));
    if (ticket.buyer_id !== visitor.id && !isAdmin(visitor)) throw accessDenied();
    return item(show(ticket));
  })
  .get('/events/:id/guests.csv', async (c) => {
    await requireAdmin(c);
    const sql = "SELECT * FROM ticket WHERE event_id = ? AND state = 'issued' ORDER BY holder_name";
    const guests = all<Ticket>(sql, findEvent(c.req.param('id')).id);
    const rows = [
      ['name', 'seats', 'code'],
      ...guests.map(({ holder_name, seats, code }) => [holder_name, seats, code]),
    ];
    return c.body(rows.map((row) => `${row.map(csvCell).join(',')}\r\n`).join(''), 200, {
      'Content-Type': 'text/csv; charset=utf-8',
    });
  })
  .get('/events/:id/availability', (c) => {
    const event = findEvent(c.req.param('id'));
    return streamSSE(c, async (stream) => {
      const announce = (): void => {
        const data = JSON.stringify({ event: `/events/${event.id}`, seatsLeft: seatsLeft(event) });
        void stream.writeSSE({ event: 'availability', data });
      };
      announce();
      sales.on(String(event.id), announce);
      await new Promise<void>((resolve) => stream.onAbort(resolve));
      sales.off(String(event.id), announce);
    });
  });
