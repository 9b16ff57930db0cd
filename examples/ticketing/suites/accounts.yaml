suite: Accounts
tests:
  - name: registers a user, who can then log in
    steps:
      - request: POST /users
        json: { email: new@example.org, name: New Rider, password: tailwind-all-day }
        expect:
          status: 201
          keys: ['@context', '@id', '@type', email, name, roles] # and so no password
          contains: { email: new@example.org, roles: [ROLE_USER] }
        capture: { user: '@id' }

      - request: POST /login
        json: { email: new@example.org, password: tailwind-all-day }
        expect: { status: 200 }
        capture: { token: token }

      - request: GET {{user}}
        headers: { Authorization: 'Bearer {{token}}' }
        expect:
          status: 200
          contains: { name: New Rider }

  - name: refuses an address that is taken
    request: POST /users
    json: { email: '{{fixtures.rider.email}}', name: Twin, password: tailwind-all-day }
    expect:
      status: 422
      violations: { email: This value is already used. }

  - name: refuses a wrong password
    request: POST /login
    json: { email: '{{fixtures.admin.email}}', password: not-the-right-one }
    expect:
      status: 401
      contains: { detail: Invalid credentials. }

  - name: shows every user to an administrator
    as: admin
    request: GET /users
    expect:
      status: 200
      hydra:
        totalItems: 12
        each: { email: '@string@.isEmail()', roles: "@array@.inArray('ROLE_USER')" }

  - name: shows the users to nobody else
    steps:
      - request: GET /users
        expect: { status: 401 }
      - request: GET /users
        as: rider
        expect: { status: 403 }

  - name: lets only administrators change events
    as: rider
    steps:
      - request: POST /events
        json: {}
        expect: { status: 403 }
      - request: PATCH /events/{{fixtures.hill_climb.id}}
        json: { price: 1 }
        expect: { status: 403 }
      - request: DELETE /events/{{fixtures.hill_climb.id}}
        expect: { status: 403 }
