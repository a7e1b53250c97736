// Turns YAML into plain data that remembers its lines.
import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';
import { UNREAD, UNREAD_LETTERS } from './encoding.ts';
import { fileError, type Problem, quoted } from './input-error.ts';
import type { Path } from './path.ts';
import { MAX_NESTING, parseYaml, TOO_DEEP } from './yaml-syntax.ts';

/** Counted with every alias written out, since ten lines of aliases can stand for millions of values. */
const MAX_VALUES = 200_000;

/** A value with the line of its key or dash. */
interface Item {
  line: number;
  value: unknown;
  /** How a single value was written. */
  text?: string;
  children?: Map<PropertyKey, Item>;
}

export interface YamlData {
  data: unknown;
  /** What is wrong whatever the schema. */
  problems: Problem[];
  /** The line of a path or, where that is missing, of the nearest thing that holds it. */
  lineOf(path: Path): number;
  textAt(path: Path): string | undefined;
}

/** Such as `operations[0].depthMm`. */
export const keyName = (path: Path): string =>
  path
    .map((key) =>
      typeof key === 'number'
        ? `[${key}]`
        : `.${/^[\p{L}\w-]{1,60}$/u.test(String(key)) ? String(key) : quoted(String(key))}`,
    )
    .join('')
    .replace(/^\./, '');

export function readYaml(file: string, fileText: string): YamlData {
  // Text pasted from a web page or a manual has no-break spaces, which YAML takes for letters.
  const spaced = fileText.replaceAll('\u00a0', ' ');
  // Editors allow // comment lines in JSON.
  const text = /^ *\{/m.test(spaced) ? spaced.replace(/^[ \t]*\/\/.*/gm, '') : spaced;
  const { root, lineAt } = parseYaml(file, text);
  const commasAreCertain = isJson(text);
  const problems: Problem[] = [];
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<ParsedNode, ParsedNode | undefined>();
  let values = 0;

  const lineOfNode = (node: ParsedNode) => lineAt(node.range[0]);
  const report = (node: ParsedNode, path: Path, message: string) =>
    problems.push({ line: lineOfNode(node), key: keyName(path), message });

  function refuseUnread(source: string | undefined, line: number): void {
    if (source?.includes(UNREAD)) throw fileError(file, [{ line, message: UNREAD_LETTERS }]);
  }

  function read(node: ParsedNode | null, path: Path, line: number, depth: number): Item {
    if (depth > MAX_NESTING) throw fileError(file, [{ line, message: `${TOO_DEEP}, or an alias that holds itself` }]);
    if (++values > MAX_VALUES) {
      throw fileError(file, [
        { line, message: `the file has over ${MAX_VALUES} values with its aliases written out; split it` },
      ]);
    }
    if (isAlias(node)) {
      if (!targets.has(node)) targets.set(node, anchors.get(node.source));
      const target = targets.get(node);
      if (target) return read(target, path, line, depth + 1);
      const message = `nothing above is marked &${node.source}; add that mark, or put quotes round a value that starts with *`;
      throw fileError(file, [{ line, key: keyName(path), message }]);
    }
    if (node?.anchor && !targets.has(node)) {
      targets.set(node, node);
      anchors.set(node.anchor, node);
    }
    if (isMap(node)) {
      const children = entries(node, path, depth);
      return { line, children, value: Object.fromEntries([...children].map(([key, { value }]) => [key, value])) };
    }
    if (isSeq(node)) {
      if (node.flow && !commasAreCertain) refuseTightCommas(node, path);
      const items = node.items.map((item, index) => read(item, [...path, index], lineOfNode(item), depth + 1));
      return { line, children: new Map(items.entries()), value: items.map(({ value }) => value) };
    }
    refuseUnread(node?.source, line);
    return { line, value: node?.value ?? null, text: node?.source };
  }

  function entries(map: YAMLMap.Parsed, path: Path, depth: number): Map<PropertyKey, Item> {
    const children = new Map<PropertyKey, Item>();
    const merged: Item[] = [];
    let last: { node: ParsedNode | null; item: Item } | undefined;
    for (const { key, value } of map.items) {
      if (!isScalar(key)) {
        report(key, path, 'a key must be a plain name; look for a doubled bracket or a stray colon');
        continue;
      }
      const name = key.source;
      refuseUnread(name, lineOfNode(key));
      // In { depthMm: 2,5 } YAML sees 2 and then a key 5 with no value, which can only be the rest of the number.
      if (
        last &&
        isScalar(last.node) &&
        value === null &&
        /^\d/.test(name) &&
        text.slice(last.node.range[1], key.range[0]) === ','
      ) {
        last.item.value = `${last.item.text},${name}`;
        last.item.text = String(last.item.value);
        last.node = key;
        continue;
      }
      const item = read(value, name === '<<' ? path : [...path, name], lineOfNode(key), depth + 1);
      last = { node: value, item };
      const first = children.get(name);
      if (first) report(key, [...path, name], `is also given on line ${first.line}; keep one of the two`);
      else if (name !== '<<') children.set(name, item);
      else merged.push(...(Array.isArray(item.value) ? (item.children?.values() ?? []) : [item]));
    }
    for (const source of merged) {
      if (!source.children || Array.isArray(source.value))
        report(map, [...path, '<<'], 'must name a group of keys, as in <<: *name');
      else for (const [name, item] of source.children) if (!children.has(name)) children.set(name, item);
    }
    return children;
  }

  /** In a list, [1,5] is as good a spelling of one number as of two. */
  function refuseTightCommas(list: YAMLSeq.Parsed, path: Path): void {
    for (const item of list.items) {
      const from = isMap(item) && item.items.length === 1 ? (item.items[0]?.value ?? item) : item;
      const whole = text.slice(from.range[0], from.range[1]);
      const rest = /^,(\d+(?![\d.x])|\d{3}\.\d+)/.exec(text.slice(from.range[1], from.range[1] + 40))?.[1];
      if (!isScalar(from) || !/^[+−–-]?\d+$/.test(whole) || rest === undefined) continue;
      const one = rest.includes('.') ? whole + rest : `${whole}.${rest}`;
      report(
        item,
        path,
        `${whole},${rest} could be one number or two; write ${one} for one, or "${whole}, ${rest}" with a space for two`,
      );
    }
  }

  const top = read(root, [], lineOfNode(root), 0);
  const trail = (path: Path) => {
    const items = [top];
    for (const key of path) {
      const child = items.at(-1)?.children?.get(key);
      if (!child) break;
      items.push(child);
    }
    return items;
  };
  return {
    data: top.value,
    problems,
    lineOf: (path) => (trail(path).at(-1) ?? top).line,
    textAt: (path) => trail(path)[path.length]?.text,
  };
}

/** JSON has no decimal comma, and programs write its lists without spaces. */
function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
