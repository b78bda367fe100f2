import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "_site/", "build/", "dist/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["lv/web/**"], languageOptions: { globals: { ...globals.browser, lvFiles: "readonly" } } },
  { files: ["lv/web/static/inline/*"], languageOptions: { sourceType: "script", globals: { lvFail: "readonly" } } },
  { files: ["lv/web/static/inline/{language,checks}.js"], languageOptions: { ecmaVersion: 5 }, rules: { "no-var": "off" } },
  { files: ["lv/web/static/service-worker.js"], languageOptions: { globals: globals.serviceworker } },
  { files: ["tests/browser/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["lv/web/static/worker{,-helpers,-kernels}.js"], languageOptions: { globals: globals.worker } },
  { files: ["benchmarks/pages/**"], languageOptions: { globals: globals.browser } },
  { files: ["lv/site/**", "tests/**/*.mjs"], languageOptions: { globals: globals.nodeBuiltin } },
];
