/** These fields as multipart/form-data, in their order, as Node's own `fetch` would send them. */
export async function encodeForm(fields: Record<string, string | File>) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  const encoded = new Response(form);
  return { type: encoded.headers.get("Content-Type") as string, body: Buffer.from(await encoded.arrayBuffer()) };
}
