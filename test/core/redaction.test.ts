import { describe, expect, it } from 'vitest';
import { textBody } from '../../core/exchange.js';
import { concealTest, redactResults } from '../../core/redaction/redact-results.js';
import { Secrets } from '../../core/redaction/secrets.js';

describe('secret fields', () => {
  it.each([
    ['{"password":"a\\"b","name":"Ann"}', '{"password":"[redacted]","name":"Ann"}'],
    ['{"user":{"plainPassword": "x"}}', '{"user":{"plainPassword": "[redacted]"}}'],
    ['{"refresh_token":12345,"token_type":"Bearer"}', '{"refresh_token":"[redacted]","token_type":"Bearer"}'],
    ['{"tokens":["abc","def"],"n":1}', '{"tokens":["[redacted]","[redacted]"],"n":1}'],
    [
      '{"payerIban":{"bank":"Split 1","n":4},"m":2}',
      '{"payerIban":{"bank":"[redacted]","n":"[redacted]"},"m":2}',
    ],
    ['{"token":"cut sho', '{"token":"[redacted]"'],
    ['{"query":"{ login(password: \\"x1\\") }"}', '{"query":"{ login(password: \\"[redacted]\\") }"}'],
    ['{"body":"{\\"password\\":\\"x1\\"}"}', '{"body":"{\\"password\\":\\"[redacted]\\"}"}'],
    ['user%5Bpassword%5D=p%40ss&name=Ann', 'user%5Bpassword%5D=[redacted]&name=Ann'],
    ['{"link":"/reset?api_key=abc&page=1"}', '{"link":"/reset?api_key=[redacted]&page=1"}'],
    ['<a><apiKey>abc</apiKey><id>1</id></a>', '<a><apiKey>[redacted]</apiKey><id>1</id></a>'],
    ['<input name="_csrf_token" value="abc">', '<input name="_csrf_token" value="[redacted]">'],
    ['mysql://root:hunter2@db/app', 'mysql://root:[redacted]@db/app'],
    ['got eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOjF9.c2ln back', 'got [redacted] back'],
  ])('are masked in %s', (text, masked) => {
    expect(new Secrets(['iban']).maskFields(text)).toBe(masked);
  });

  it.each([
    '{"password":["This value is too short."]}',
    '{"detail":"password: This value is too short."}',
    '{"propertyPath":"password","secretary":"Ann","passwordChangedAt":"2020","token":null,"secret":""}',
  ])('are not seen in %s', (text) => {
    expect(new Secrets().mask(text)).toBe(text);
  });

  it('are found in CSV columns', () => {
    const secrets = new Secrets();
    const masked = secrets.maskValues(secrets.maskFields('name;token\nAnn;abcdef12\n', 'text/csv'));
    expect(masked).toBe('name;token\nAnn;[redacted]\n');
  });

  it('keep the scheme, and the names and attributes of cookies', () => {
    const secrets = new Secrets();
    expect(secrets.maskHeader('Authorization', `Basic ${btoa('ann:opensesame')}`)).toBe('Basic [redacted]');
    expect(secrets.maskHeader('cookie', 'sid=abc==; lang=he')).toBe('sid=[redacted]; lang=[redacted]');
    expect(secrets.maskHeader('set-cookie', 'a=1; Path=/\nb=2')).toBe('a=[redacted]; Path=/\nb=[redacted]');
    expect(secrets.maskValues('wrong: opensesame')).toBe('wrong: [redacted]');
  });
});

describe('secret values', () => {
  const maskWith = (values, text) => {
    const secrets = new Secrets();
    values.forEach(secrets.add);
    return secrets.maskValues(text);
  };

  it('are masked however they are encoded', () => {
    const spelt = [
      'p%C3%A4ss%20w%2Fd%22',
      'p%C3%A4ss+w%2Fd%22',
      'päss w/d\\"',
      'p\\u00e4ss w\\/d\\"',
      'päss w/d&quot;',
    ];
    expect(maskWith(['päss w/d"'], spelt.join('|'))).toBe(spelt.map(() => '[redacted]').join('|'));
  });

  it('leave no part of two that overlap', () => {
    expect(maskWith(['abcdefgh12', 'gh12345678'], '<abcdefgh12345678>')).toBe('<[redacted]>');
  });

  it('do not take short and everyday words out of every line', () => {
    const text = 'GET /tests/1?page=1 the test of "password": shows hunters';
    expect(maskWith(['1', 'test', 'password', 'hunter'], text)).toBe(text);
    expect(maskWith(['4821', 'hunter'], '/a?pin=4821 {"was":"4821"} for hunter.')).toBe(
      '/a?pin=[redacted] {"was":"[redacted]"} for [redacted].',
    );
  });
});

describe('results', () => {
  const testWith = (text, failures = []) => ({
    status: 'passed',
    checks: [],
    failures,
    exchanges: [
      {
        request: { method: 'GET', url: 'http://127.0.0.1/', headers: {} },
        response: { status: 200, headers: {}, body: textBody(text) },
      },
    ],
  });
  const redact = (tests, bodies) => {
    const secrets = new Secrets();
    return redactResults({ run: {}, tests: tests.map((test) => concealTest(test, secrets, bodies)) }, secrets)
      .tests;
  };
  const bodyOf = (test) => test.exchanges[0].response.body;

  it('lose a secret that appeared before it was known, but not their own words', () => {
    const [early] = redact([
      testWith('code abcdef123456'),
      testWith('{"token":"abcdef123456","secret":"passed"}'),
    ]);
    expect(bodyOf(early).text).toBe('code [redacted]');
    expect(early.status).toBe('passed');
  });

  it('keep no half of a secret where a body is cut', () => {
    const [long] = redact([
      testWith(`${'x '.repeat(3995)}abcdefghijklmnopqrst end`),
      testWith('token=abcdefghijklmnopqrst'),
    ]);
    expect(bodyOf(long)).toEqual({ text: 'x '.repeat(3995), size: 8014, partial: 'cut' });
  });

  it('mask what a failure shows under a secret key, except patterns and messages', () => {
    const failures = [
      { path: 'user.password', message: 'differs', expected: '"abc"', actual: '"xyz"' },
      { path: 'password', message: 'differs', expected: '@string@', actual: '"This value is too short."' },
    ];
    expect(redact([testWith('', failures)])[0].failures).toMatchObject([
      { expected: '"[redacted]"', actual: '"[redacted]"' },
      failures[1],
    ]);
  });

  it('keep bodies only where the setting says', () => {
    const tests = [testWith('fine'), testWith('broken', [{ path: '', message: 'no' }])];
    expect(redact(tests, 'failed').map((test) => bodyOf(test).text)).toEqual(['', 'broken']);
    expect(redact(tests, 'none').map((test) => bodyOf(test).partial)).toEqual(['omitted', 'omitted']);
  });
});

it('takes a comparison in code for no parameter', () => {
  expect(new Secrets().mask('token === undefined || password == x; token=abc==')).toBe(
    'token === undefined || password == x; token=[redacted]',
  );
});
