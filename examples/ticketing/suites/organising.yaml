suite: Organising
as: admin
tests:
  - name: publishes an event
    steps:
      - request: POST /events
        json:
          city: Haifa
          startsAt: '2031-05-16T07:30:00+03:00'
          price: 3000
          capacity: 80
          translations:
            en: { title: Carmel sunrise }
            he: { title: זריחה בכרמל }
        expect:
          status: 201
          headers: { location: /events/49 } # every test starts from the same 48
          contains: { title: Carmel sunrise, startsAt: '2031-05-16T04:30:00+00:00', seatsLeft: 80 }
        capture: { event: '@id' }

      - request: GET {{event}}?locale=he
        as: null
        expect:
          status: 200
          contains: { title: זריחה בכרמל, city: Haifa, price: 3000 }

  - name: names every mistake in a new event
    request: POST /events
    json:
      city: Haifa
      startsAt: next Friday
      price: 0
      capacity: 80
      translations: { en: { title: Carmel sunrise }, he: { title: '' } }
    expect:
      status: 422
      violations: # exactly these
        startsAt: This value is not a valid datetime.
        price: This value should be positive.
        translations.he.title: This value should not be blank.

  - name: changes the price, and nothing else
    request: PATCH /events/{{fixtures.hill_climb.id}}
    json: { price: 1800 }
    expect:
      status: 200
      contains: { price: 1800, city: Split, startsAt: '{{fixtures.hill_climb.startsAt}}', seatsLeft: 3 }

  - name: refuses a capacity below the seats that are sold
    bug: '412' # fails until it is fixed; then the run says to remove this line
    request: PATCH /events/{{fixtures.gran_fondo.id}}
    json: { capacity: 1 }
    expect:
      status: 422

  - name: deletes an event with its texts
    steps:
      - request: DELETE /events/{{fixtures.hill_climb.id}}
        expect:
          status: 204
          db:
            sql: SELECT title FROM event_translation WHERE event_id = {{fixtures.hill_climb.id}}
            rows: []

      - request: GET /events/{{fixtures.hill_climb.id}}
        expect: { status: 404 }

  - name: keeps an event that has tickets
    request: DELETE /events/{{fixtures.gran_fondo.id}}
    expect:
      status: 409
      contains: { detail: An event with tickets cannot be deleted. }

  - name: exports the guests who have paid
    request: GET /events/{{fixtures.gran_fondo.id}}/guests.csv
    headers: { Accept: text/csv }
    expect:
      status: 200
      headers: { content-type: text/csv }
      csv:
        - { name: 'Rider, "the first"', seats: 2, code: '{{fixtures.riders_ticket.code}}' }
        - { name: אוהדת ראשונה, seats: 1, code: '@uuid@' }
