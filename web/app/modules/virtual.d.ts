declare module "virtual:espalier/pages" {
  export const pages: Map<string, import("./page-file.ts").PageFile>;
}

/** As "virtual:espalier", without what scripts/vite/forms.ts leaves out. */
declare module "virtual:espalier/forms" {
  export { schema, schemaHash } from "virtual:espalier";
  export const usesCollections: boolean;
  /** A collection, or an array in settings or arguments that can be reordered. */
  export const usesLists: boolean;
  export const usesLogs: boolean;
  /** A colour, a date or a time. */
  export const usesPickers: boolean;
  /** `flags()` or `weekdays()`. */
  export const usesFlags: boolean;
  export const usesPins: boolean;
  export const usesShowIf: boolean;
  /** `timeOfDay()` or `timestamp()`. */
  export const usesTimes: boolean;
  /** An array of objects. */
  export const usesTables: boolean;
}

declare module "*.css";

declare module "*.css?inline" {
  const css: string;
  export default css;
}
