import { createHash } from "node:crypto";
import { messageOf, UserError } from "../../../system/errors.ts";
import { Flash } from "../../flash.ts";
import type { Answer, ServiceKind } from "../service.ts";

const services: ServiceKind = ({ dataDir }) => {
  const flash = new Flash(dataDir);
  const pieces: Buffer[] = [];
  let hash = createHash("md5");

  /** Hands over what has been written. Answers with what was wrong with it, or with an empty text. */
  const install = (take: (image: Buffer) => void): Answer => {
    try {
      take(Buffer.concat(pieces.splice(0)));
      return [""];
    } catch (error) {
      return [error instanceof UserError ? `${error.problem}; ${error.fix}` : messageOf(error)];
    }
  };
  const done = (_: unknown): Answer => [];

  return {
    geometry: () => {
      const { size, blockSize, nameMax } = flash.geometry();
      return [size, blockSize, nameMax].map(String);
    },
    beginHash: () => {
      hash = createHash("md5");
      return [];
    },
    eraseFiles: () => done(flash.eraseFiles()),
    hash: (piece) => done(hash.update(piece)),
    endHash: () => [hash.digest("hex")],
    write: (piece) => done(pieces.push(Buffer.from(piece))),
    installFirmware: () => install((image) => flash.stageFirmware(image)),
    installFilesystem: (head) => install((image) => flash.unpack(image.fill(head, 0, head.length))),
    abort: () => done(pieces.splice(0)),
    isOnTrial: () => [String(flash.isOnTrial)],
    wasRolledBack: () => [String(flash.wasRolledBack)],
    endTrial: () => done(flash.endTrial()),
  };
};

export default services;
