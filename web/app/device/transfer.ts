import { failureOf } from "../../client/request.ts";
import { device } from "./connection.ts";

/** Sends bytes to a path under /api, and reads bytes, for as long as it takes. It rejects with a `DeviceError`. */
export async function transfer(
  method: string,
  path: string,
  body?: Blob,
  onProgress?: (part: number) => void,
): Promise<Blob> {
  // Unlike `fetch`, this can tell how much has been sent.
  const request = new XMLHttpRequest();
  request.open(method, `${device.url}/api/${path}`);
  request.responseType = "blob";
  if (device.token) request.setRequestHeader("Authorization", `Bearer ${device.token}`);
  request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
  request.send(body);
  await new Promise((resolve) => {
    request.onloadend = resolve;
  });
  const { status, response } = request;
  if (status && status < 300) return response;
  throw failureOf(status, await response?.text());
}
