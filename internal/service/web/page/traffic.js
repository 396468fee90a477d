// The live traffic, newest first, and its filter.

import { get } from "./api.js";
import { byId, h, show } from "./dom.js";
import { explain } from "./explain.js";
import { clock, decibels } from "./format.js";
import { marks } from "./map/marks.js";
import { packetText, steps, tag, why } from "./packet.js";
import { gist, words } from "./words.js";

// What is only heard from the internet has rows of its own, so that it pushes out nothing else.
const maxRows = (internet) => (internet ? 100 : 500);
const [list, scroller, filter, pauseButton] = ["traffic", "traffic-scroll", "filter", "pause"].map(byId);

// What the filter sees of each row.
const facts = new WeakMap();
let position = { run: "", last: 0 };
let waiting = [];
let paused = false;

export async function followTraffic() {
  let answer = await get("traffic", { after: position.last });
  if (answer.run !== position.run && position.last > 0) answer = await get("traffic"); // the station has restarted
  position = { run: answer.run, last: answer.last };
  waiting = waiting.concat(answer.entries);
  const old = new Set(surplus(waiting.toReversed(), (entry) => entry.internet));
  waiting = waiting.filter((entry) => !old.has(entry));
  flush();
}

// Those of a list, newest first, for which there is no room.
function surplus(items, isInternet) {
  const counts = [0, 0];
  return items.filter((item) => ++counts[+Boolean(isInternet(item))] > maxRows(isInternet(item)));
}

function flush() {
  show(pauseButton, paused ? `Resume${waiting.length ? ` (${waiting.length})` : ""}` : "Pause");
  if (paused) return;
  // What is being read stays where it is.
  const anchor = (scroller.scrollTop > 0 || list.querySelector("li:not([hidden]) > [open]")) && list.querySelector(":scope > :not([hidden])");
  const before = anchor?.offsetTop;
  list.prepend(...waiting.splice(0).map(row).reverse());
  applyFilter();
  if (anchor) scroller.scrollTop += anchor.offsetTop - before;
  surplus([...list.children], (item) => facts.get(item).internet).forEach((item) => item.remove());
}

function row(entry) {
  const { fate, by, reason } = entry.headline ?? entry;
  const outcome = fate ?? entry.level ?? (entry.waits ? "queued" : entry.kind);
  const line = [
    h("time.quiet", { datetime: entry.time, title: new Date(entry.time).toLocaleString() }, clock(entry.time)),
    entry.kind === "notice" ? h("span.text", entry.text) : packetText(entry.text),
    h("span.port.quiet", entry.port),
    outcome === "sent" ? tag("sent", "own") : tag(outcome),
    why({ by, reason: [entry.resumed && "after its wait", entry.waits && "the port is down", reason].filter(Boolean).join(": ") }),
    gist(entry.content),
  ];
  const item = h("li", entry.kind === "notice" ? h("div.line", line) : expandable(entry, line));
  const acted = (entry.steps ?? []).filter((step) => step.result !== "passed").flatMap((step) => [step.by, step.reason]);
  facts.set(item, { outcome, internet: entry.internet, text: `${[entry.text, entry.port, outcome, entry.by, entry.content?.kind, entry.content?.problems && "mistakes", ...acted].join(" ")} `.toLowerCase() });
  return item;
}

function expandable(entry, line) {
  const element = h("details", h("summary.line", line));
  element.addEventListener("toggle", () => element.append(detail(entry)), { once: true });
  return element;
}

function detail(entry) {
  if (entry.kind === "sent") {
    return h("div.detail", words(entry.content), h("p.quiet", entry.origin === "client" ? "From a program that shares the radio." : "The station’s own packet."));
  }
  const again = h("button", { type: "button" }, "Try in the explain box");
  again.addEventListener("click", () => explain(entry.packet, entry.port));
  const mark = marks.get(entry.content?.mark);
  return h("div.detail", words(entry.content), steps(entry.steps ?? []), h("p.foot",
    h("span.quiet", entry.signal && signal(entry.signal)), again,
    mark?.place && h("button", { type: "button", "data-mark": mark.id }, "Show on the map")));
}

const strength = (s) =>
  s.snr === undefined
    ? [`level ${decibels(s.level)}`, `twist ${decibels(s.twist)}`]
    : [`SNR ${decibels(s.snr)}`, `offset ${s.offset} Hz`, s.recovered && "recovered from under another"];

const signal = (s) =>
  [...strength(s), `quality ${s.quality}`, s.fec, s.repaired && "repaired"].filter(Boolean).join(" · ");

// A word matches anywhere, and one in quotes only as a whole: "rules.lua:1" does not find line 12.
function matcher(word) {
  const [, not, quoted, plain] = /^(-(?=.))?(?:"(.+)"|(.+))$/.exec(word);
  const whole = quoted && new RegExp(`(?<![\\w-])${quoted.replace(/[^\w\s]/g, "\\$&")}(?![\\w-])`);
  return (text) => (whole ? whole.test(text) : text.includes(plain)) !== Boolean(not);
}

function applyFilter() {
  const tests = (filter.value.toLowerCase().match(/-?"[^"]+"|\S+/g) ?? []).map(matcher);
  const wanted = byId("show").querySelector(":checked").value;
  let shown = 0;
  for (const item of list.children) {
    const { outcome, text } = facts.get(item);
    item.hidden = (wanted !== "" && wanted !== outcome) || !tests.every((test) => test(text));
    shown += !item.hidden;
  }
  show(byId("traffic-empty"), shown === 0 && (list.children.length ? "Nothing matches the filter." : "Listening. Nothing has been heard yet."));
}

function setFilter(text) {
  filter.value = text;
  applyFilter();
}

filter.addEventListener("input", applyFilter);
byId("show").addEventListener("change", applyFilter);
pauseButton.addEventListener("click", () => {
  paused = !paused;
  flush();
});
document.addEventListener("click", (event) => {
  const source = event.target.closest("[data-filter]");
  if (!source) return;
  setFilter(`"${source.dataset.filter}"`);
  byId("traffic-panel").scrollIntoView({ block: "nearest" });
});
document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input:not([type=radio]), select");
  if (event.key === "/" && !typing && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    filter.focus();
  } else if (event.key === "Escape" && (event.target === filter || !typing)) {
    setFilter("");
  }
});
