suite: Events
tests:
  - name: lists the events, thirty to a page
    request: GET /events
    expect:
      status: 200
      headers: { content-type: application/ld+json }
      hydra:
        totalItems: 48
        count: 30
        view: { first: '/events?page=1', next: '/events?page=2', last: '/events?page=2', previous: null }
        walk: true # every page, and no event twice
        each:
          '@id': /events/@integer@
          title: '@string@.isNotEmpty()'
          startsAt: '@datetime@'
          price: '@integer@.greaterThan(0)'

  - name: filters by {{filter}}
    examples:
      - { filter: city, value: Split }
      - { filter: tag, value: hills }
    request: GET /events
    query: { '{{filter}}': '{{value}}' }
    expect:
      status: 200
      hydra:
        totalItems: 2
        members: [{ title: Coastal Gran Fondo }, { title: Hill climb }]

  - name: filters by price
    request: GET /events?price[lte]=1500
    expect:
      status: 200
      hydra: { totalItems: 1, members: [{ title: Hill climb, price: 1500 }] }

  - name: sorts the latest first on request
    request: GET /events
    query: { city: Split, order: { startsAt: desc } }
    expect:
      status: 200
      hydra:
        members: [{ title: Hill climb }, { title: Coastal Gran Fondo }]

  - name: refuses a page before the first
    request: GET /events?page=0
    expect:
      status: 400
      contains: { detail: Page should not be less than 1 }

  - name: shows an event
    request: GET /events/{{fixtures.gran_fondo.id}}
    expect:
      status: 200
      json: # exactly these keys
        '@context': /contexts/Event
        '@id': /events/{{fixtures.gran_fondo.id}}
        '@type': Event
        title: Coastal Gran Fondo
        locale: en
        city: Split
        startsAt: '{{fixtures.gran_fondo.startsAt}}'
        price: 4500
        seatsLeft: 97 # a declined ticket takes no seat
        tags: [hills, road]

  - name: says so when there is no such event
    request: GET /events/9999
    expect:
      status: 404
      jsonFile: expected/not-found.json

  - name: speaks {{language}}
    tags: [translations]
    examples:
      - { language: German, asked: de, given: de, title: Gran Fondo an der Küste }
      - { language: Hebrew, asked: he, given: he, title: גראן פונדו לאורך החוף }
      - { language: English where it knows no better, asked: fr, given: en, title: Coastal Gran Fondo }
    request: GET /events/{{fixtures.gran_fondo.id}}?locale={{asked}}
    expect:
      status: 200
      contains: { locale: '{{given}}', title: '{{title}}' }

  - name: gives every translation to those who ask
    tags: [translations]
    request: GET /events/{{fixtures.gran_fondo.id}}?groups[]=translations
    expect:
      status: 200
      at:
        translations:
          en: { title: '{{fixtures.gran_fondo_en.title}}' }
          de: { title: '{{fixtures.gran_fondo_de.title}}' }
          he: { title: '{{fixtures.gran_fondo_he.title}}' }
