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
  { files: ["lv/web/**"], languageOptions: { globals: globals.browser } },
  { files: ["lv/web/static/worker.js"], languageOptions: { globals: globals.worker } },
  { files: ["lv/site/**"], languageOptions: { globals: globals.nodeBuiltin } },
];
