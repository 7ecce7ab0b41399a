// Runs the suites that are named, or all of them, and prints each result beside its target.
import fs from "node:fs";

const known = fs.readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.mjs$/, ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.filter((name) => !known.includes(name));
if (unknown.length) {
  console.error(`bench: there is no suite ${unknown.join(", ")}; choose from ${known.join(", ")}`);
  process.exit(2);
}

console.log("| Work | Target | Measured | Met |\n|---|---|---|---|");
for (const name of chosen) {
  /** @type {{default: () => Iterable<import("./measure.mjs").Result>}} */
  const suite = await import(`./suites/${name}.mjs`);
  for (const { work, target, measured, met } of suite.default()) {
    console.log(`| ${work} | ${target} | ${measured} | ${met ? "yes" : "**no**"} |`);
  }
}
