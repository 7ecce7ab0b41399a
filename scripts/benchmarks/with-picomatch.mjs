// Usage: node with-picomatch.mjs CONFIG.json PATHS
// Counts each category's files as dorny/paths-filter matches them: every category tries every path.
import fs from "node:fs";
import { createRequire } from "node:module";

/** @type {(patterns: string[], options: object) => (path: string) => boolean} */
const picomatch = createRequire(new URL("../../tests/", import.meta.url))("picomatch");

/** @type {import("./monorepo.mjs").Config} */
const config = JSON.parse(fs.readFileSync(process.argv[2], "utf8"));
const paths = fs.readFileSync(process.argv[3], "utf8").trim().split("\n");

for (const [name, { include, exclude }] of Object.entries(config.categories)) {
  const [included, excluded] = [include, exclude].map((patterns) => picomatch(patterns, { dot: true }));
  console.log(`count_${name}=${paths.filter((path) => included(path) && !excluded(path)).length}`);
}
