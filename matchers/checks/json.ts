import type { Template } from '../../core/template.js';
import { compileDocumentPattern, compileJsonPattern } from '../pattern/compile.js';
import type { Mistake } from '../verdict.js';
import { optionsAt, wholeBodyCheck, type CompileContext, type JsonCheck } from './check.js';

export function compileJson(template: Template, context: CompileContext): JsonCheck[] {
  const pattern = compileDocumentPattern(template, optionsAt(['json'], context));
  return [wholeBodyCheck('The body has exactly the expected content', ['json'], pattern)];
}

export function compileContains(template: Template, context: CompileContext): JsonCheck[] {
  const pattern = compileDocumentPattern(template, optionsAt(['contains'], context, { open: true }));
  return [wholeBodyCheck('The body contains the expected values', ['contains'], pattern)];
}

export function compileJsonFile(name: string, context: CompileContext): JsonCheck[] {
  const origin = ['jsonFile'];
  const file = context.readFile(name, origin);
  if (!file) return [];
  const report = ({ message, offset = 0, fix }: Mistake): void => file.report({ message, offset, fix });
  const pattern = compileJsonPattern(file.text, optionsAt(origin, context, { compatible: true, report }));
  return [wholeBodyCheck(`The body is as in ${name}`, origin, pattern)];
}
