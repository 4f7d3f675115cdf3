declare module "virtual:espalier/pages" {
  export const pages: Map<string, import("./page-file.ts").PageFile>;
}

/** As "virtual:espalier", without what scripts/vite/forms.ts leaves out. */
declare module "virtual:espalier/forms" {
  export { schema, schemaHash } from "virtual:espalier";
  export const usesCollections: boolean;
  /** In settings or in arguments. A collection counts as one. */
  export const usesObjectArrays: boolean;
}

declare module "*.css";

declare module "*.css?inline" {
  const css: string;
  export default css;
}
