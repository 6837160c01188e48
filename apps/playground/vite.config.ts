import { defineConfig } from "vite";

// Relative addresses let the built files be served from any folder.
export default defineConfig({ base: "./", build: { modulePreload: false } });
