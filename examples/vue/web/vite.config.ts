import espalier from "espalier/vite";

export default {
  plugins: [espalier()],
  // Vue's own plugin sets these, in an app with .vue files.
  define: { __VUE_OPTIONS_API__: false, __VUE_PROD_DEVTOOLS__: false, __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: false },
};
