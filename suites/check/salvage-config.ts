import { dirname } from 'node:path';
import { configShape, type Settings } from '../../core/config-shape.js';
import { contradictions, DEFAULT_CONFIG_FILE, loadConfig, type Config } from '../../core/config.js';
import { own, setOwn } from '../../core/json.js';
import { checkShape } from '../../core/shape-check.js';
import type { Shape } from '../../core/shape.js';
import { readSourceFile } from '../../core/source-file.js';
import { nearest } from '../../core/suggest.js';
import { isTemplateObject, type Template, type TemplateObject } from '../../core/template.js';
import { YamlFile } from '../../core/yaml-file.js';
import { Mistakes } from './mistakes.js';

export interface SalvagedConfig {
  config: Config;
  /** The settings that are broken, and left out. What depends on them cannot be checked. */
  lost: Set<keyof Settings>;
}

/** The config, or as much of it as is sound, so that its mistakes hide no others. Nothing where it cannot be read. */
export async function salvageConfig(
  named: string | undefined,
  mistakes: Mistakes,
): Promise<SalvagedConfig | undefined> {
  const lost = new Set<keyof Settings>();
  const config = await mistakes.attempt(() => loadConfig(named));
  if (config) return { config, lost };

  const file = await mistakes.attempt(() => new YamlFile(readSourceFile(named ?? DEFAULT_CONFIG_FILE)));
  const written = file && respelt(file.value, configShape);
  if (!file || !isTemplateObject(written)) return undefined;
  const settings: Settings = {};
  for (const [key, value] of Object.entries(written)) {
    const alone = { value: { [key]: value }, error: file.error.bind(file) };
    const sound = await new Mistakes().attempt(() => checkShape(alone, configShape));
    if (sound) Object.assign(settings, sound);
    else lost.add(key as keyof Settings);
  }
  mistakes.add(contradictions(settings, file));
  if (settings.baseUrl !== undefined && !URL.canParse(settings.baseUrl)) lost.add('baseUrl');
  return { config: { settings, folder: dirname(file.source.path), file, exists: true }, lost };
}

/** Takes a misspelt key for the one that was meant. Any other unknown key stays, and breaks its setting. */
function respelt(value: Template, expected: Shape): Template {
  const { properties = {}, additionalProperties } = mapShapeOf(expected) ?? {};
  if (!isTemplateObject(value)) return value;
  const mended: TemplateObject = {};
  const unused = Object.keys(properties).filter((key) => !Object.hasOwn(value, key));
  for (const [key, inner] of Object.entries(value)) {
    const meant = Object.hasOwn(properties, key) ? key : (nearest(key, unused) ?? key);
    const innerShape = own(properties, meant) ?? additionalProperties;
    setOwn(mended, meant, innerShape ? respelt(inner, innerShape) : inner);
  }
  return mended;
}

function mapShapeOf(expected: Shape): Shape | undefined {
  return expected.type === 'object' ? expected : expected.anyOf?.map(mapShapeOf).find(Boolean);
}
