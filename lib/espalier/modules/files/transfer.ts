import { device, notify, t } from "espalier/app";

export const complain = (error: Error): unknown => notify(t(error.message), { error: true });

/** Sends bytes to a path under /api, and reads bytes. Unlike `fetch`, it can tell how much has been sent. */
export function transfer(
  method: string,
  path: string,
  body?: Blob,
  onProgress?: (part: number) => void,
): Promise<Blob> {
  const { url, token } = device;
  const request = new XMLHttpRequest();
  request.open(method, `${url}/api/${path}`);
  request.responseType = "blob";
  if (token) request.setRequestHeader("Authorization", `Bearer ${token}`);
  request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
  request.send(body);
  return new Promise((resolve) => {
    request.onloadend = resolve;
  }).then(async () => {
    const { status, response } = request;
    if (status && status < 300) return response;
    throw new Error(status ? JSON.parse(await response.text()).message : "the device does not answer");
  });
}

/** The same for an answer in JSON. */
export const ask = async <T>(method: string, path: string, body?: Blob): Promise<T> =>
  JSON.parse(await (await transfer(method, path, body)).text());
