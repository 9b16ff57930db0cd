import assert from 'node:assert/strict';
import { describe, test, type TestContext } from 'indenture';

test.configure({ name: 'Payments', tags: ['sales'] });

const holder = { name: 'Test Holder', address: { city: 'Split', zip: '21000' } };

/** Orders seats at the hill climb, and waits until the ticket is in the given state. */
async function buy({ as, fixtures }: TestContext, seats: number, state: string): Promise<string> {
  const ticket: string = await as('rider')
    .post('/tickets')
    .withJson({ event: `/events/${fixtures.hill_climb.id}`, seats, holder })
    .expectStatus(202)
    .expect('contains', { '@id': '/tickets/@integer@', state: 'pending', seats })
    .returns(({ res }) => res.headers.location);
  await as('rider').get(ticket).retry(200, 20).expectStatus(200).expectJson('state', state);
  return ticket;
}

test('charges the price of all seats under the code of the ticket', async (context) => {
  const { as, db, fixtures, stubs } = context;
  const ticket = await buy(context, 3, 'issued');
  const [{ code }] = db.query('SELECT code FROM ticket WHERE event_id = ?', fixtures.hill_climb.id);

  await stubs.payments.expectCalls({
    includes: [{ request: 'POST /charges', json: { reference: code, amount: 4500, currency: 'EUR' } }],
  });
  await as('rider')
    .get(ticket)
    .expectStatus(200)
    .expect('pattern', {
      '@context': '/contexts/Ticket',
      '@id': ticket,
      '@type': 'Ticket',
      event: `/events/${fixtures.hill_climb.id}`,
      buyer: `/users/${fixtures.rider.id}`,
      seats: 3,
      state: 'issued',
      code,
      holder,
    });
});

describe('when the provider is down', () => {
  test('declines the ticket, and sells its seats again', async (context) => {
    const { as, db, fixtures, stubs } = context;
    stubs.payments.reply({ when: { contains: { amount: 4500 } }, disconnect: true });

    await buy(context, 3, 'declined');
    await buy(context, 2, 'issued');

    await as('rider').get('/tickets').expectStatus(200).expect('hydra', { totalItems: 3 });
    assert.deepEqual(
      db.query('SELECT state, seats FROM ticket WHERE event_id = ? ORDER BY id', fixtures.hill_climb.id),
      [
        { state: 'declined', seats: 3 },
        { state: 'issued', seats: 2 },
      ],
    );
  });
});

test('refuses an order for an event that does not exist', async ({ as }) => {
  await as('rider')
    .post('/tickets')
    .withJson({ event: '/events/9999', seats: 1, holder })
    .expectStatus(422)
    .expect('violations', { event: 'There is no such event.' });
});

test('sells nothing to a stranger', async ({ spec, fixtures }) => {
  await spec()
    .post('/tickets')
    .withJson({ event: `/events/${fixtures.hill_climb.id}`, seats: 1, holder })
    .expectStatus(401);
});
