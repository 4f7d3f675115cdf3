import { createHash } from "node:crypto";
import { UserError } from "../system/errors.ts";
import type { Chip } from "./chips.ts";

/** As esptool's flags spell them: `dio`, `40m`, `4MB`. What is left out stays as the image has it. */
export interface FlashSettings {
  mode?: string;
  frequency?: string;
  size?: string;
}

const MAGIC = 0xe9;
const HEADER_SIZE = 24;
const DIGEST_SIZE = 32;
const MODES = { qio: 0, qout: 1, dio: 2, dout: 3 };
const SIZES = { "1MB": 0, "2MB": 1, "4MB": 2, "8MB": 3, "16MB": 4, "32MB": 5, "64MB": 6, "128MB": 7 };

function codeOf(what: string, value: string | undefined, codes: Record<string, number>): number | undefined {
  if (value === undefined || value === "keep" || value === "detect") return undefined;
  if (Object.hasOwn(codes, value)) return codes[value];
  const fix = `set it to one of ${Object.keys(codes).join(", ")} for the board`;
  throw new UserError(`the flash ${what} ${JSON.stringify(value)} does not suit the chip`, fix);
}

/** The length of an image up to its digest: the segments, and a checksum in the last of 16 bytes. */
function lengthOf(image: Buffer): number | undefined {
  if (image.length < HEADER_SIZE || image[0] !== MAGIC) return undefined;
  let end = HEADER_SIZE;
  for (let left = image.readUInt8(1); left > 0; left--) {
    if (end + 8 > image.length) return undefined;
    end += 8 + image.readUInt32LE(end + 4);
  }
  end += 16 - (end % 16);
  return end + (image[HEADER_SIZE - 1] === 1 ? DIGEST_SIZE : 0) <= image.length ? end : undefined;
}

/**
 * An ESP32's bootloader as esptool uploads it: with the board's flash settings in its header, and its digest renewed.
 * ESP Web Tools writes files as they are, and a chip that is told the wrong mode does not start.
 */
export function withFlashSettings(image: Buffer, chip: Chip, { mode, frequency, size }: FlashSettings): Buffer {
  const length = lengthOf(image);
  if (length === undefined) {
    throw new UserError("the bootloader is not a whole, unencrypted image", "clean the build and make it again");
  }
  const patched = Buffer.from(image);
  const old = image.readUInt8(3);
  patched[2] = codeOf("mode", mode, MODES) ?? image.readUInt8(2);
  patched[3] =
    ((codeOf("size", size, SIZES) ?? old >> 4) << 4) | (codeOf("frequency", frequency, chip.frequencies) ?? old & 15);
  if (image[HEADER_SIZE - 1] === 1)
    createHash("sha256").update(patched.subarray(0, length)).digest().copy(patched, length);
  return patched;
}
