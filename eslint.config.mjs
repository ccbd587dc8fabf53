import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "results/", "**/three/", "**/preact/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, THREE: "readonly" } },
    rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }], "no-restricted-properties": ["error", { property: "innerHTML" }] },
  },
  { files: ["outputs/**/*.js"], languageOptions: { sourceType: "script" } },
];
