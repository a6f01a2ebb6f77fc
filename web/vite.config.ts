import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses work under any path of a proxy.
  base: "./",
  build: {
    assetsInlineLimit: () => true,
    modulePreload: false,
    // The server embeds exactly these files.
    rollupOptions: { output: { entryFileNames: "app.js", assetFileNames: "app[extname]" } },
    chunkSizeWarningLimit: 1000,
  },
  // For `npm run dev`, beside a running `cogbox serve`.
  server: { proxy: { "/api": { target: "http://127.0.0.1:8642", ws: true } } },
});
