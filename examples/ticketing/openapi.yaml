openapi: 3.1.0
info: { title: Ticketing API, version: 2.4.0 }

paths:
  /login:
    post:
      summary: Exchanges an e-mail address and a password for a token
      requestBody:
        required: true
        content:
          application/ld+json:
            schema:
              type: object
              required: [email, password]
              properties: { email: { type: string }, password: { type: string } }
      responses:
        '200':
          description: A JSON Web Token
          content:
            application/json:
              schema: { type: object, required: [token], properties: { token: { type: string } } }
        '401': { $ref: '#/components/responses/Problem' }

  /users:
    get:
      summary: Lists the users
      security: [{ jwt: [] }]
      parameters: [{ $ref: '#/components/parameters/page' }]
      responses:
        '200':
          description: A page of users
          content:
            application/ld+json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Collection'
                  - properties: { 'hydra:member': { items: { $ref: '#/components/schemas/User' } } }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
    post:
      summary: Registers a user
      requestBody:
        required: true
        content: { application/ld+json: { schema: { $ref: '#/components/schemas/User' } } }
      responses:
        '201':
          description: The new user
          headers: { Location: { $ref: '#/components/headers/Location' } }
          content: { application/ld+json: { schema: { $ref: '#/components/schemas/User' } } }
        '400': { $ref: '#/components/responses/Problem' }
        '422': { $ref: '#/components/responses/Violations' }

  /users/{id}:
    parameters: [{ $ref: '#/components/parameters/id' }]
    get:
      summary: Shows a user to themselves or to an administrator
      security: [{ jwt: [] }]
      responses:
        '200':
          description: The user
          content: { application/ld+json: { schema: { $ref: '#/components/schemas/User' } } }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '404': { $ref: '#/components/responses/Problem' }

  /events:
    get:
      summary: Lists the events, soonest first
      parameters:
        - $ref: '#/components/parameters/page'
        - $ref: '#/components/parameters/locale'
        - $ref: '#/components/parameters/groups'
        - { name: city, in: query, schema: { type: string } }
        - { name: tag, in: query, schema: { type: string } }
        - { name: 'price[lte]', in: query, schema: { type: integer } }
        - { name: 'order[startsAt]', in: query, schema: { enum: [asc, desc] } }
      responses:
        '200':
          description: A page of events
          content:
            application/ld+json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Collection'
                  - properties: { 'hydra:member': { items: { $ref: '#/components/schemas/Event' } } }
        '400': { $ref: '#/components/responses/Problem' }
    post:
      summary: Publishes an event
      security: [{ jwt: [] }]
      requestBody:
        required: true
        content:
          application/ld+json:
            schema:
              allOf:
                - $ref: '#/components/schemas/EventDetails'
                - required: [city, startsAt, price, capacity, translations]
                  properties: { translations: { $ref: '#/components/schemas/Translations' } }
      responses:
        '201':
          description: The new event
          headers: { Location: { $ref: '#/components/headers/Location' } }
          content: { application/ld+json: { schema: { $ref: '#/components/schemas/Event' } } }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '422': { $ref: '#/components/responses/Violations' }

  /events/{id}:
    parameters: [{ $ref: '#/components/parameters/id' }]
    get:
      summary: Shows an event
      parameters: [{ $ref: '#/components/parameters/locale' }, { $ref: '#/components/parameters/groups' }]
      responses:
        '200': { $ref: '#/components/responses/Event' }
        '404': { $ref: '#/components/responses/Problem' }
    patch:
      summary: Changes an event
      security: [{ jwt: [] }]
      requestBody:
        required: true
        content: { application/merge-patch+json: { schema: { $ref: '#/components/schemas/EventDetails' } } }
      responses:
        '200': { $ref: '#/components/responses/Event' }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '404': { $ref: '#/components/responses/Problem' }
        '422': { $ref: '#/components/responses/Violations' }
    delete:
      summary: Deletes an event that has no tickets
      security: [{ jwt: [] }]
      responses:
        '204': { description: It is gone }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '404': { $ref: '#/components/responses/Problem' }
        '409': { $ref: '#/components/responses/Problem' }

  /events/{id}/guests.csv:
    parameters: [{ $ref: '#/components/parameters/id' }]
    get:
      summary: Exports the guest list
      security: [{ jwt: [] }]
      responses:
        '200':
          description: A row for each issued ticket, with the columns name, seats and code
          content: { text/csv: { schema: { type: string } } }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '404': { $ref: '#/components/responses/Problem' }

  /events/{id}/availability:
    parameters: [{ $ref: '#/components/parameters/id' }]
    get:
      summary: Tells how many seats are left, now and after each sale
      responses:
        '200':
          description: Server-sent events named `availability`
          content: { text/event-stream: { schema: { type: string } } }
        '404': { $ref: '#/components/responses/Problem' }

  /tickets:
    get:
      summary: Lists one's own tickets
      security: [{ jwt: [] }]
      parameters: [{ $ref: '#/components/parameters/page' }]
      responses:
        '200':
          description: A page of tickets
          content:
            application/ld+json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Collection'
                  - properties: { 'hydra:member': { items: { $ref: '#/components/schemas/Ticket' } } }
        '401': { $ref: '#/components/responses/Problem' }
    post:
      summary: Buys a ticket, which is pending until the payment is settled
      security: [{ jwt: [] }]
      requestBody:
        required: true
        content: { application/ld+json: { schema: { $ref: '#/components/schemas/Ticket' } } }
      responses:
        '202':
          description: The pending ticket
          headers: { Location: { $ref: '#/components/headers/Location' } }
          content: { application/ld+json: { schema: { $ref: '#/components/schemas/Ticket' } } }
        '401': { $ref: '#/components/responses/Problem' }
        '422': { $ref: '#/components/responses/Violations' }

  /tickets/{id}:
    parameters: [{ $ref: '#/components/parameters/id' }]
    get:
      summary: Shows a ticket to its buyer or to an administrator
      security: [{ jwt: [] }]
      responses:
        '200':
          description: The ticket
          content: { application/ld+json: { schema: { $ref: '#/components/schemas/Ticket' } } }
        '401': { $ref: '#/components/responses/Problem' }
        '403': { $ref: '#/components/responses/Problem' }
        '404': { $ref: '#/components/responses/Problem' }

components:
  securitySchemes:
    jwt: { type: http, scheme: bearer, bearerFormat: JWT }

  parameters:
    id: { name: id, in: path, required: true, schema: { type: integer } }
    page: { name: page, in: query, schema: { type: integer, minimum: 1 } }
    locale: { name: locale, in: query, description: English where there is no translation, schema: { type: string } }
    groups: { name: 'groups[]', in: query, schema: { type: array, items: { enum: [translations] } } }

  headers:
    Location: { required: true, schema: { type: string } }

  responses:
    Event:
      description: The event
      content: { application/ld+json: { schema: { $ref: '#/components/schemas/Event' } } }
    Problem:
      description: What went wrong
      content: { application/problem+json: { schema: { $ref: '#/components/schemas/Problem' } } }
    Violations:
      description: What is wrong with the input
      content:
        application/problem+json:
          schema:
            allOf:
              - $ref: '#/components/schemas/Problem'
              - required: [violations]
                properties:
                  violations:
                    type: array
                    items:
                      type: object
                      required: [propertyPath, message]
                      properties: { propertyPath: { type: string }, message: { type: string } }

  schemas:
    Iri: { type: string, format: iri-reference, readOnly: true }
    Problem:
      type: object
      required: [status, title, detail]
      properties: { status: { type: integer }, title: { type: string }, detail: { type: string } }
    Collection:
      type: object
      required: ['hydra:totalItems', 'hydra:member']
      properties:
        'hydra:totalItems': { type: integer, minimum: 0 }
        'hydra:member': { type: array }
        'hydra:view': { type: object }
    User:
      type: object
      required: ['@id', email, name, password, roles]
      properties:
        '@id': { $ref: '#/components/schemas/Iri' }
        email: { type: string, format: email }
        name: { type: string }
        password: { type: string, minLength: 10, writeOnly: true }
        roles: { type: array, items: { enum: [ROLE_USER, ROLE_ADMIN] }, readOnly: true }
    EventDetails:
      type: object
      properties:
        city: { type: string }
        startsAt: { type: string, format: date-time }
        price: { type: integer, minimum: 1, description: Of one seat in cents }
        capacity: { type: integer, minimum: 1, writeOnly: true }
    Translations:
      type: object
      required: [en]
      additionalProperties: { type: object, required: [title], properties: { title: { type: string } } }
    Event:
      allOf:
        - $ref: '#/components/schemas/EventDetails'
        - required: ['@id', title, locale, city, startsAt, price, seatsLeft, tags]
          properties:
            '@id': { $ref: '#/components/schemas/Iri' }
            title: { type: string }
            locale: { enum: [en, de, he] }
            seatsLeft: { type: integer }
            tags: { type: array, items: { type: string } }
            translations: { $ref: '#/components/schemas/Translations' }
    Ticket:
      type: object
      required: ['@id', event, buyer, seats, state, code, holder]
      properties:
        '@id': { $ref: '#/components/schemas/Iri' }
        event: { type: string, format: iri-reference }
        buyer: { $ref: '#/components/schemas/Iri' }
        seats: { type: integer, minimum: 1 }
        state: { enum: [pending, issued, declined], readOnly: true }
        code: { type: [string, 'null'], format: uuid, readOnly: true }
        holder:
          type: object
          required: [name, address]
          properties:
            name: { type: string }
            address:
              type: object
              required: [city, zip]
              properties: { city: { type: string }, zip: { type: string, pattern: '^\d{5,7}$' } }
