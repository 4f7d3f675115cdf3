import { type AST, parseRegExpLiteral } from "@eslint-community/regexpp";

// Compiles a RegExp to a deterministic automaton, so that the device checks a pattern with one table look-up for each
// character, and needs no regular expression engine for it.

export interface Automaton {
  /** The first character of each band. The pattern cannot tell the characters of one band apart. */
  bands: number[];
  /** For each state, the next state for each band; -1 where no match can follow. State 0 starts. */
  next: number[][];
  accepts: boolean[];
  /** The pattern sees UTF-16 code units, as it does without the `u` or `v` flag. */
  utf16: boolean;
}

/** What of a pattern the device cannot check. */
export class UnsupportedPattern extends Error {}

const MAX_STATES = 1024;
const MAX_EDGES = 8192;
const MAX_NODES = 20_000;

/** A state of the nondeterministic automaton: it takes a character of `set`, asserts an `edge`, or only forks. */
interface Node {
  set?: string;
  edge?: "start" | "end";
  to: Node[];
  id: number;
}

class Graph {
  readonly nodes: Node[] = [];
  readonly accept = this.add({ to: [] });

  add(node: Omit<Node, "id">): Node {
    if (this.nodes.length === MAX_NODES) throw new UnsupportedPattern("repeats too much");
    this.nodes.push({ ...node, id: this.nodes.length });
    return this.nodes.at(-1) as Node;
  }

  either(alternatives: readonly AST.Alternative[], next: Node): Node {
    const to = alternatives.map(({ elements }) => elements.reduceRight((rest, part) => this.before(part, rest), next));
    return this.add({ to });
  }

  private before(element: AST.Element, next: Node): Node {
    switch (element.type) {
      case "Group":
      case "CapturingGroup":
        if (element.type === "Group" && element.modifiers) throw new UnsupportedPattern("changes its flags");
        return this.either(element.alternatives, next);
      case "Quantifier":
        return this.repeat(element, next);
      case "Assertion":
        if (element.kind === "start" || element.kind === "end") return this.add({ edge: element.kind, to: [next] });
        throw new UnsupportedPattern(`has ${element.kind === "word" ? "a word boundary" : `a ${element.kind}`}`);
      case "Backreference":
        throw new UnsupportedPattern("has a back-reference");
      case "Character":
        return this.add({ set: String(element.value), to: [next] });
      default:
        return this.add({ set: element.raw, to: [next] });
    }
  }

  private repeat({ min, max, element }: AST.Quantifier, next: Node): Node {
    let rest = next;
    if (max === Infinity) {
      rest = this.add({ to: [next] });
      rest.to.push(this.before(element, rest));
    } else {
      for (let round = min; round < max; round++) rest = this.add({ to: [this.before(element, rest), next] });
    }
    for (let round = 0; round < min; round++) rest = this.add({ to: [this.before(element, rest)] });
    return rest;
  }
}

type Range = [first: number, last: number];

const spansCache = new Map<boolean, [start: number, text: string][]>();

/** Every character in order, in pieces that keep surrogates from pairing up. */
function allCharacters(utf16: boolean): [start: number, text: string][] {
  const textOf = (first: number, end: number): [number, string] => {
    let text = "";
    for (let at = first; at < end; at += 4096) {
      text += String.fromCodePoint(...Array.from({ length: Math.min(4096, end - at) }, (_, i) => at + i));
    }
    return [first, text];
  };
  const spans =
    spansCache.get(utf16) ??
    (utf16 ? [textOf(0, 0x10000)] : [textOf(0, 0xd800), textOf(0xe000, 0x10000), textOf(0x10000, 0x110000)]);
  spansCache.set(utf16, spans);
  return spans;
}

/** Asks the real engine which characters a class has, which settles case folding and Unicode properties exactly. */
function rangesOf(set: string, flags: string, utf16: boolean): Range[] {
  const hex = Number(set).toString(16);
  const source = !/^\d+$/.test(set) ? set : utf16 ? `\\u${hex.padStart(4, "0")}` : `\\u{${hex}}`;
  const runs = new RegExp(`(?:${source}){1,4096}`, `${flags}g`);
  const ranges: Range[] = [];
  for (const [start, text] of allCharacters(utf16)) {
    const width = start > 0xffff ? 2 : 1;
    for (const { index, 0: run } of text.matchAll(runs)) {
      const [first, last] = [start + index / width, start + (index + run.length) / width - 1];
      const previous = ranges.at(-1);
      if (previous?.[1] === first - 1) previous[1] = last;
      else ranges.push([first, last]);
    }
  }
  return ranges;
}

function closure(from: readonly Node[], atStart: boolean, atEnd: boolean): Node[] {
  const reached = new Set(from);
  for (const node of reached) {
    if (node.set !== undefined || (node.edge === "start" && !atStart) || (node.edge === "end" && !atEnd)) continue;
    for (const next of node.to) reached.add(next);
  }
  return [...reached].filter((node) => node.set !== undefined || node.edge === "end" || node.to.length === 0);
}

/** Drops the states that lead to no match, and joins those that cannot be told apart. */
function minimal(automaton: Automaton): Automaton {
  const live = [...automaton.accepts];
  for (let grew = true; grew; ) {
    grew = false;
    for (let state = live.length - 1; state >= 0; state--) {
      if (live[state] || !automaton.next[state]?.some((next) => live[next])) continue;
      live[state] = grew = true;
    }
  }
  let classes = live.map((isLive, state): number => (isLive || state === 0 ? 0 : -1));
  const rowOf = (state: number): number[] =>
    automaton.next[state]?.map((next) => (live[next] ? (classes[next] ?? -1) : -1)) ?? [];
  for (let count = 0; ; ) {
    const ids = new Map<string, number>();
    classes = classes.map((known, state) => {
      if (known < 0) return known;
      const key = `${known} ${automaton.accepts[state]} ${rowOf(state)}`;
      if (!ids.has(key)) ids.set(key, ids.size);
      return ids.get(key) as number;
    });
    if (ids.size === count) break;
    count = ids.size;
  }
  const kept = [...new Set(classes)].filter((id) => id >= 0).map((id) => classes.indexOf(id));
  return { ...automaton, next: kept.map(rowOf), accepts: kept.map((state) => automaton.accepts[state] === true) };
}

/** The automaton that accepts a text exactly when `regex.test` does. */
export function compilePattern(regex: RegExp): Automaton {
  const flag = /[mvy]/.exec(regex.flags);
  if (flag) throw new UnsupportedPattern(`has the ${flag[0]} flag`);
  const utf16 = !regex.unicode;
  const graph = new Graph();
  const entry = graph.either(parseRegExpLiteral(regex).pattern.alternatives, graph.accept);

  const sets = [...new Set(graph.nodes.flatMap(({ set }) => set ?? []))];
  const ranges = sets.map((set) => rangesOf(set, regex.flags.replace(/[dg]/g, ""), utf16));
  const edges = new Set([
    0,
    0x80,
    0x800,
    0xd800,
    0xdc00,
    0xe000,
    0x10000,
    ...ranges.flat().flatMap(([a, b]) => [a, b + 1]),
  ]);
  const bands = [...edges].filter((first) => first < (utf16 ? 0x10000 : 0x110000)).sort((a, b) => a - b);
  const setsOfBand = bands.map((first) => sets.filter((_, i) => ranges[i]?.some(([a, b]) => a <= first && first <= b)));

  const states = [closure([entry], true, false)];
  const ids = new Map<string, number>();
  const idOf = (nodes: Node[]): number => {
    // A pattern without `$` has matched for good once it gets there.
    const kept = nodes.includes(graph.accept) ? [graph.accept] : nodes;
    const key = String(kept.map(({ id }) => id).sort((a, b) => a - b));
    if (!ids.has(key)) ids.set(key, states.push(kept) - 1);
    if (states.length > MAX_STATES) throw new UnsupportedPattern(`needs more than ${MAX_STATES} states`);
    return ids.get(key) as number;
  };
  const next: number[][] = [];
  for (const nodes of states) {
    const known = new Map<string, number>();
    const stepOver = (taken: string[]): number => {
      const moved = nodes.flatMap((node) =>
        node === graph.accept ? node : taken.includes(node.set ?? "") ? node.to : [],
      );
      return idOf(closure([...moved, entry], false, false));
    };
    next.push(
      setsOfBand.map((taken) => {
        const key = taken.join("\n");
        if (!known.has(key)) known.set(key, stepOver(taken));
        return known.get(key) as number;
      }),
    );
  }
  const accepts = states.map((nodes, state) => closure(nodes, state === 0, true).includes(graph.accept));
  const automaton = minimal({ bands, next, accepts, utf16 });
  const edgeCount = automaton.next.flatMap((row) => row.filter((to, band) => row[band + 1] !== to)).length;
  if (edgeCount > MAX_EDGES) throw new UnsupportedPattern(`needs more than ${(MAX_EDGES * 4) / 1024} kB of flash`);
  return automaton;
}

/** The most bytes that one character of an accepted text takes. */
export function widestCharacter({ bands, next }: Automaton): number {
  const widthOf = (first: number): number =>
    first < 0x80 ? 1 : first < 0x800 ? 2 : first > 0xffff || (first >= 0xd800 && first < 0xe000) ? 4 : 3;
  return Math.max(1, ...bands.filter((_, band) => next.some((row) => (row[band] ?? -1) >= 0)).map(widthOf));
}

/** No accepted text has more characters than this, which may be Infinity. */
export function longestMatch({ next }: Automaton): number {
  const known: number[] = [];
  const from = (state: number): number => {
    if (known[state] === undefined) {
      known[state] = Infinity; // coming back here means a loop
      known[state] = Math.max(0, ...[...new Set(next[state])].filter((to) => to >= 0).map((to) => 1 + from(to)));
    }
    return known[state];
  };
  return from(0);
}
