import { encodingOf, MIB, readBytes } from '../../files/read.ts';
import { isTable, parseManifest, tableAt } from '../manifest/read.ts';

/** Names are ASCII, so a comment in a code page does no harm. */
async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path, 'file of tool versions', 4 * MIB);
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** Takes `scarb` for `asdf:software-mansion/asdf-scarb`, `ubi:software-mansion/scarb[exe=scarb]`. */
const toolOf = (key: string): string =>
  key
    .toLowerCase()
    .replace(/(\.git)?\/?(\[.*\])?$/, '')
    .replace(/^.*[:/](asdf-|mise-|vfox-)?/, '');

function inToolVersions(text: string, tool: string): string[] | undefined {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.replace(/#.*/, '').trim().split(/\s+/))
    .find(([key = '']) => toolOf(key) === tool)
    ?.slice(1);
}

/** A version, a list of them, or a table such as `{ version = "2.15.1" }` or `{ path = "…" }`. */
function versionsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(versionsOf);
  if (!isTable(value)) return [String(value).trim()];
  if ('version' in value) return versionsOf(value.version);
  return ['prefix', 'path', 'ref'].flatMap((kind) =>
    typeof value[kind] === 'string' ? [`${kind}:${value[kind]}`] : [],
  );
}

function inMiseFile(path: string, text: string, tool: string): string[] | undefined {
  // A fault in a file that is about other tools is not ours to stop for.
  if (!text.toLowerCase().includes(tool)) return undefined;
  const tools = Object.entries(tableAt(parseManifest(path, Buffer.from(text)).table, 'tools'));
  const entry = tools.find(([key]) => toolOf(key) === tool);
  return entry && versionsOf(entry[1]);
}

/** The versions that a file gives for a tool, as written. Nothing if it does not name the tool. */
export async function readVersions(path: string, tool: string): Promise<string[] | undefined> {
  const text = await readText(path);
  return /\.(toml|lock)$/.test(path) ? inMiseFile(path, text, tool) : inToolVersions(text, tool);
}
