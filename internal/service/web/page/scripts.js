// The health of the scripts, and what they publish with digi.status.

import { byId, h, show, table } from "./dom.js";
import { compass, count, dayAndTime, duration } from "./format.js";

const isPass = (pass) => typeof pass?.name === "string";

const hasPasses = (script) => Array.isArray(script.status?.passes) && script.status.passes.every(isPass);

function valueText(key, value) {
  if (typeof value === "number") return key.endsWith("_at") ? dayAndTime(value * 1000) : String(+value.toFixed(3));
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map((item) => valueText(key, item)).join(value.some((item) => item instanceof Object) ? "\n" : ", ");
  if (value instanceof Object) return Object.entries(value).map(([name, item]) => `${keyText(name)} ${valueText(name, item)}`).join(", ");
  return value ?? "";
}

const keyText = (key) => key.replace(/_at$/, "").replaceAll("_", " ");

function published(script) {
  const pairs = Object.entries(script.status ?? {}).filter(([key]) => key !== "passes" || !hasPasses(script));
  return pairs.length > 0 && h("dl.published", pairs.map(([key, value]) => [h("dt.quiet", keyText(key)), h("dd", valueText(key, value))]));
}

export function showScripts(status) {
  show(byId("scripts"), status.scripts.map((script) => {
    const failures = `${count(script.failures)} failure${script.failures === 1 ? "" : "s"}`;
    const [tone, state] = script.suspended ? ["bad", "Suspended"] : script.failures > 0 ? ["warn", failures] : ["good", "Running"];
    return h("li",
      h("div.script-head", h("span", script.name), h("span.quiet", script.file), h(`span.lamp.${tone}`, state)),
      script.last_error && h("pre.quiet", script.last_error),
      published(script));
  }));
}

function passRow(pass, now) {
  const rise = pass.rise ?? -Infinity;
  const known = (...keys) => keys.every((key) => typeof pass[key] === "number");
  return [
    [h("b", pass.name), known("rise_azimuth", "set_azimuth") && h("span.where.quiet", `${compass(pass.rise_azimuth)} to ${compass(pass.set_azimuth)}`)],
    rise <= now ? h("span.lamp.good", "In view") : h("span", { title: `in ${duration(rise - now)}` }, dayAndTime(rise * 1000)),
    known("set") && (rise <= now ? `${duration(pass.set - now)} more` : duration(pass.set - rise)),
    known("max_elevation") && `${Math.round(pass.max_elevation)}°`,
  ];
}

export function showPasses(status) {
  const now = Date.parse(status.time) / 1000;
  const sources = status.scripts.filter(hasPasses);
  const passes = sources.flatMap((script) => script.status.passes)
    .filter((pass) => (pass.set ?? Infinity) > now)
    .sort((a, b) => (a.rise ?? 0) - (b.rise ?? 0));
  byId("passes-panel").hidden = sources.length === 0;
  show(byId("passes"), passes.length === 0 ? h("p.empty", "No pass is coming.")
    : table([["Satellite"], ["Rises"], ["Lasts", "number"], ["Peak", "number"]], passes.map((pass) => passRow(pass, now))));
}
