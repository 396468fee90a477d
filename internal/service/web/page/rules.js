// The rules with their hits, and the guards that have dropped something.

import { byId, filterButton, h, show, table } from "./dom.js";
import { ago, count } from "./format.js";

const hits = (n, tone = "span") => (n > 0 ? h(tone, count(n)) : h("span.quiet", "0"));

function ruleRow(rule) {
  const place = `${rule.file}:${rule.line}`;
  return [
    [filterButton(place, rule.name || place), rule.name && h("span.where.quiet", place),
      rule.failed > 0 && h("span.where.bad", `${count(rule.failed)} failed`)],
    hits(rule.repeated, "span.good"),
    hits(rule.dropped),
  ];
}

export function showRules(status) {
  const guards = Object.entries(status.guards).map(([name, n]) => [filterButton(`guard ${name}`, name), hits(n)]);
  show(byId("rules-note"), `loaded ${ago(status.loaded, status.time)}`);
  show(byId("rules"),
    table([["Rule"], ["Repeated", "number"], ["Dropped", "number"]], status.rules.map(ruleRow)),
    guards.length > 0 && table([["Guard"], ["Not repeated", "number"]], guards));
}
