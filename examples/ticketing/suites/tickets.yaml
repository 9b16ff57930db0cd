suite: Tickets
as: rider
tags: [sales]
tests:
  - name: takes an order, and issues the ticket once it is paid
    steps:
      - request: POST /tickets
        json: &order
          event: /events/{{fixtures.gran_fondo.id}}
          seats: 2
          holder: { name: Test Holder, address: { city: Split, zip: '21000' } }
        expect:
          status: 202
          headers: { location: /tickets/@integer@ }
          contains: { state: pending, code: null }
        capture: { ticket: '@id' }

      - request: GET {{ticket}}
        eventually: 5s # repeat until the expectations hold
        expect:
          status: 200
          json:
            <<: *order
            '@context': /contexts/Ticket
            '@id': '{{ticket}}'
            '@type': Ticket
            buyer: /users/{{fixtures.rider.id}}
            state: issued
            code: '@uuid@'
        capture: { code: code }

      - expect:
          stubs:
            payments:
              includes:
                - request: POST /charges
                  json: { reference: '{{code}}', amount: 9000, currency: EUR }

  - name: declines the ticket when the card is refused
    steps:
      - stubs:
          payments: { when: POST /charges, status: 402, json: { error: card_declined } }
        request: POST /tickets
        json: *order
        expect: { status: 202 }
        capture: { ticket: '@id' }

      - request: GET {{ticket}}
        eventually: 5s
        expect:
          status: 200
          contains: { state: declined, code: null }

  - name: tells listeners how many seats are left
    request: POST /tickets
    json: *order
    expect:
      status: 202
      events:
        from: /events/{{fixtures.gran_fondo.id}}/availability # opened before the request
        receive:
          - { event: availability, contains: { seatsLeft: 97 } }
          - { event: availability, contains: { seatsLeft: 95 } }

  - name: does not sell more seats than are left
    request: POST /tickets
    json: { <<: *order, event: '/events/{{fixtures.hill_climb.id}}', seats: 4 }
    expect:
      status: 422
      violations: { seats: Only 3 seats are left. }
      db:
        sql: SELECT count(*) AS sold FROM ticket WHERE event_id = {{fixtures.hill_climb.id}}
        rows: [{ sold: 0 }]

  - name: names every mistake in an order, however deep
    request: POST /tickets
    json: { <<: *order, seats: -1, holder: { name: '', address: { city: Split, zip: '21' } } }
    expect:
      status: 422
      violations:
        seats: This value should be positive.
        holder.name: This value should not be blank.
        holder.address.zip: "@string@.contains('zip code')"

  - name: lists only one's own tickets
    request: GET /tickets
    expect:
      status: 200
      hydra:
        totalItems: 1
        members:
          - '@id': /tickets/{{fixtures.riders_ticket.id}}
            code: '{{fixtures.riders_ticket.code}}'
            holder: { address: { zip: '{{fixtures.riders_ticket.holder.address.zip}}' } }

  - name: hides the tickets of others
    request: GET /tickets/{{fixtures.fans_ticket.id}}
    expect:
      status: 403
      contains: { detail: Access Denied. }
