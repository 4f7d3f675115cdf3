import type { Readable, Writable } from "node:stream";
import { encodeFrame, frameReader } from "../frames.ts";
import type { Run, Service, ServiceKind } from "./service.ts";

// The firmware asks for "kind.name". Each file in kinds/ is one, and is loaded when it is first needed.
const load = (kind: string): Promise<{ default: ServiceKind }> => import(`./kinds/${kind}.ts`);

/** Answers the calls of one run of the firmware. A call that fails is a fault of ours, and goes to `onFault`. */
export function serveCalls(questions: Readable, answers: Writable, run: Run, onFault: (error: unknown) => void): void {
  const loaded = new Map<string, Record<string, Service>>();
  const answer = async (fullName: string, args: Buffer[]): Promise<void> => {
    const [kind = "", name = ""] = fullName.split(".");
    const services = loaded.get(kind) ?? (await load(kind)).default(run);
    const service = services[name];
    if (!service) throw new Error(`the simulator has no service "${fullName}"`);
    loaded.set(kind, services);
    const results = (await service(...args)).map((result) => Buffer.from(result));
    answers.write(encodeFrame(0, results.length, results));
  };
  for (const pipe of [questions, answers]) pipe.on("error", () => {}); // the firmware's exit tells more
  questions.on(
    "data",
    // The place of the request's number holds the count of arguments.
    frameReader((frame) =>
      answer(
        frame.text(),
        Array.from({ length: frame.request }, () => frame.bytes()),
      ).catch(onFault),
    ),
  );
}
