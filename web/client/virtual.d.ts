/** What the app was built from. The Vite plugin supplies it. */
declare module "virtual:espalier" {
  export const schema: Record<string, import("./schema.ts").ModuleSchema>;
  /** The firmware that was built from the same schemas has this as `schemaHash` in its info. */
  export const schemaHash: string;
}
