import { describe, expect, it } from 'vitest';
import { loadContract } from '../../suites/contract.js';
import { createProject } from '../support/project.js';
import { brief, exchangeOf } from './support.js';

describe('loading a contract', () => {
  const fetchText = () => expect.unreachable('nothing should be fetched');
  const loadFiles = (files) => loadContract(createProject(files).path('my api/openapi.yaml'), { fetchText });
  const withPath = (target) => `openapi: 3.0.3\npaths:\n  /a: { $ref: '${target}' }\n`;

  it('follows references across files, each from its own folder', async () => {
    const contract = await loadFiles({
      'my api/openapi.yaml': withPath('paths/à.yaml#/~1a'),
      'my api/paths/à.yaml': `
        /a:
          get:
            responses:
              default:
                content:
                  application/json: { schema: { $ref: ../node.json }, example: { $ref: not a file } }`,
      'my api/node.json': Buffer.from(
        '\uFEFF{"properties": {"default": {"$ref": "#"}, "n": {"maximum": 1.0}}}',
        'utf16le',
      ),
    });
    const { verdicts } = contract.judge(exchangeOf({ default: { n: 2 } }, { url: 'http://app.test/a' }));
    expect(verdicts[0].failures.map(brief)).toEqual(['default.n: the value must be <= 1']);
  });

  it.each([
    [withPath('#/gone'), 'points at nothing', 3],
    [withPath('gone.yaml'), 'no such file', 3],
    [withPath('http://other.test/a.yaml'), 'never fetched', 3],
    ['swagger: "2.0"', 'Swagger 2', 1],
    ['{"@context": {}}', 'not an OpenAPI document', 1],
    ['openapi: 3.1.0', 'no `paths`', 1],
  ])('refuses %j', async (text, words, line) => {
    await expect(loadFiles({ 'my api/openapi.yaml': text })).rejects.toMatchObject({
      message: expect.stringContaining(words),
      position: { line },
    });
  });

  it('reads neither files nor other origins for a contract on the app', async () => {
    const from = (text) => loadContract('http://app.test/docs', { fetchText: async () => text });
    for (const target of ['file:///a.yaml', '//app.test:81/a.yaml'])
      await expect(from(withPath(target))).rejects.toThrow('never fetched');
    await expect(from('{ // note\n"openapi": "3.1.0" }')).rejects.toThrow('not valid JSON');
    await expect(from('<!DOCTYPE html>')).rejects.toThrow('is a web page');
  });
});
