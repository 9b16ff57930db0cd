name: Ticketing API

app:
  start: node --import tsx src/server.ts
  ready: /health
  env:
    PASSWORD_COST: 2
    PAYMENTS_URL: '{{stubs.payments.url}}'

stubs:
  payments:
    replies:
      - { when: POST /charges, status: 201, json: { reference: '{{call.json.reference}}', paid: true } }

database:
  schema: schema.sql
fixtures: [fixtures/*.yaml]
providers: providers.ts

suites: [suites/**/*]
openapi: openapi.yaml

headers:
  Accept: application/ld+json
  Content-Type: { default: application/ld+json, PATCH: application/merge-patch+json }

auth:
  admin:
    request: POST /login
    json: { email: '{{fixtures.admin.email}}', password: '{{fixtures.admin.plainPassword}}' }
    token: token
  rider:
    request: POST /login
    json: { email: '{{fixtures.rider.email}}', password: '{{fixtures.rider.plainPassword}}' }
    token: token

mutate:
  source: [src]

report: { title: Release 2.4, client: Example Events, logo: logo.svg }
