import { useEffect, useState } from "preact/hooks";
import type { LogStatus } from "../../client/index.ts";
import type { Tree } from "../../client/paths.ts";
import { device } from "../device/connection.ts";
import { defineFeed } from "../device/feed.ts";

export type Entry = Tree & { seq: number; time: number | null };
type Answer = { entries: Entry[] } & Partial<LogStatus>;

const PAGE_SIZE = 10;

/** By a log's path, something new whenever it has changed. */
const useChanges = /* @__PURE__ */ defineFeed<Tree>({}, (all, message) =>
  message.type === "entries" ? { ...all, [`${message.module}/${message.log}`]: message } : all,
);

export interface Pages {
  /** The last that has arrived. */
  page?: Answer;
  failure?: Error;
  /** Each is there when it leads somewhere. */
  newer?: () => void;
  older?: () => void;
  /** Reads the newest page anew. */
  rewind: () => void;
}

/** Pages through a log. The newest page follows it, and the others stay where they are. */
export function usePages(path: string): Pages {
  const change = useChanges()[path];
  // The `before` of each page after the first, up to the one that is asked for.
  const [trail, setTrail] = useState<number[]>([]);
  const [answer, setAnswer] = useState<Answer>();
  const [failure, setFailure] = useState<Error>();
  const [isLoading, setLoading] = useState(false);
  const [asked, setAsked] = useState<unknown[]>([]);

  // One request at a time: a log that changes faster than the device answers must still be shown.
  useEffect(() => {
    if (isLoading || (asked[0] === trail && asked[1] === change)) return;
    setAsked([trail, change]);
    setLoading(true);
    const before = trail.length > 0 ? `&before=${trail.at(-1)}` : "";
    const show = (next: Answer): void => {
      if (next.entries.length === 0 && before) setTrail([]);
      else setAnswer(next);
      setFailure(undefined);
    };
    // One entry more tells whether there is another page.
    device
      .request<Answer>("GET", `${path}?limit=${PAGE_SIZE + 1}${before}`)
      .then(show, setFailure)
      .then(() => setLoading(false));
  });

  const last = answer?.entries[PAGE_SIZE] && answer.entries[PAGE_SIZE - 1];
  return {
    page: answer && { ...answer, entries: answer.entries.slice(0, PAGE_SIZE) },
    failure,
    newer: trail.length > 0 ? () => setTrail(trail.slice(0, -1)) : undefined,
    older: last ? () => setTrail([...trail.filter((seq) => seq > last.seq), last.seq]) : undefined,
    rewind: () => setTrail([]),
  };
}
