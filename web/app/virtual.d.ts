declare module "virtual:espalier/pages" {
  export const pages: Map<string, import("./page-file.ts").PageFile>;
}

declare module "*.css";
