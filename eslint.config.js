import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/*.min.js", "_build", ".venv"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
