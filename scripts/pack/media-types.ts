import { isUtf8 } from "node:buffer";
import mime from "mime";
import type { SourceFile } from "./folder.ts";

const UNKNOWN = "application/octet-stream";
const PLAYED = /^(audio|video)\/|^application\/(ogg|mp4)$/;
/** How WAV, AVI, Ogg, MP3, FLAC, MP4 and WebM files begin, read as Latin-1. */
const PLAYED_SIGNATURE = /^(RIFF.{4}(WAVE|AVI )|OggS|ID3|fLaC|.{4}ftyp|.E\xdf\xa3)/s;

export function mediaTypeOf(path: string): string {
  return mime.getType(path) ?? UNKNOWN;
}

/** A page in a legacy encoding names that itself, and a charset in the header would overrule it. */
export function contentTypeOf({ path, content }: SourceFile): string {
  const type = mediaTypeOf(path);
  return type.startsWith("text/") && isUtf8(content) ? `${type}; charset=utf-8` : type;
}

/** Such a file is never stored gzipped: a browser's player reads it by byte ranges, and refuses an encoded one. */
export function isAudioOrVideo({ path, content }: SourceFile): boolean {
  const type = mediaTypeOf(path);
  return type === UNKNOWN ? PLAYED_SIGNATURE.test(String.fromCharCode(...content.subarray(0, 12))) : PLAYED.test(type);
}
