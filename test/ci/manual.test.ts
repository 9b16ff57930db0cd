import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createProject, repository } from '../support/project.js';
import { succeeds } from './support.js';

const FILE_NAME = /^(?:#|--|\/\/) ([\w./-]+\.\w+)\n/;
const textOf = (page) => readFileSync(join(repository, page), 'utf8');
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(([, language, text]) => ({ language, text }));

it.each(['README.md', 'docs/getting-started.md'])('%s can be followed from top to bottom', async (page) => {
  const project = createProject();
  const suites = [];
  for (const { language, text } of blocksOf(page)) {
    const [, name] = FILE_NAME.exec(text) ?? [];
    if (name) project.write({ [name]: text });
    if (name?.startsWith('suites/')) suites.push(name);
    if (language !== 'sh') continue;
    for (const [, words] of text.matchAll(/^npx indenture ([^#\n]+)/gm))
      await succeeds(project, words.trim().split(/ +/));
  }
  await succeeds(project, ['run']);
  expect(suites).not.toEqual([]);
  const passed = project.results().tests.filter(({ status }) => status === 'passed');
  expect(passed.map(({ file }) => file)).toEqual(expect.arrayContaining(suites));
});

it('each command has an example in its help, and its options in the reference', async () => {
  const project = createProject();
  const [, list] = (await succeeds(project, ['--help'])).split('Commands:');
  const commands = [...list.matchAll(/^ {2}(?!help)(\w+)/gm)].map(([, name]) => name);
  expect(commands.toSorted()).toEqual(['check', 'docs', 'init', 'mutate', 'replay', 'report', 'run', 'seed']);
  const [common, ...sections] = textOf('docs/commands.md').split(/^## /m);
  for (const command of commands) {
    const help = await succeeds(project, [command, '--help']);
    expect(help).toMatch(new RegExp(`Examples?:\\n.*indenture ${command}`));
    const reference = common + sections.find((section) => section.startsWith(`${command}\n`));
    const [own] = help.split(/^(?:Newman's options|Example)/m);
    for (const [, option] of own.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm))
      expect(reference, command).toContain(option);
  }
});
