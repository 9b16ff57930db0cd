import { expect, it } from 'vitest';
import { readDataFile } from '../../suites/postman/data-file.js';
import { createProject } from '../support/project.js';

const read = (content, name = 'rows.csv') =>
  readDataFile(createProject({ [name]: Buffer.from(content) }).path(name));
const CLEAN = 'name,zip,seats\nZoë,01234,2\n';

it.each([
  ['clean', CLEAN],
  ['with a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['in UTF-16 with tabs', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['with semicolons and empty rows', '\n;;\nname;zip;seats\n\n;;\nZoë;01234;2\n ; ;\n'],
  ['with a named delimiter', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
  ['with spaces and empty columns', 'name, zip, seats,,\nZoë, 01234, 2,,'],
])('reads a CSV file %s', (_, content) => {
  expect(read(content)).toEqual([{ name: 'Zoë', zip: '01234', seats: 2 }]);
});

it('makes a number only of what a number can hold', () => {
  const texts = ['+385', '12E3', '0x1F', '007', '12345678901234567890', 'true', '5" nail'];
  const rows = read(['__proto__', '0', '-1.50', '"7"', ...texts].join('\n'));
  expect(rows.map((row) => Object.values(row)[0])).toEqual([0, -1.5, '7', ...texts]);
});

it.each([
  ['a,b\n1,2\n\n1,2,3', 'rows.csv', 'line 4 has a value in a column without a name'],
  ['a,a\n1,2', 'rows.csv', 'line 1 names the column `a` twice'],
  ['a\n"open', 'rows.csv', 'line 2 has a misplaced or unclosed quote'],
  ['a,b\n,\n', 'rows.csv', 'has no rows of data'],
  ['{ "a": 1 }', 'rows.json', 'a data file must be a list of maps'],
  ['[{ "a": 1 },]', 'rows', 'is not valid JSON'],
])('refuses %j', (content, name, message) => {
  expect(() => read(content, name)).toThrow(message);
});
