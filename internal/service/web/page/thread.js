// A conversation, and the bulletins, as elements.

import { h } from "./dom.js";
import { ago, clock } from "./format.js";

const dayOf = (time) => new Date(time).toDateString();

// The time of day, with the date unless it is the station's today. short then leaves out the time.
export function when(time, now, { short = false } = {}) {
  const [date, hour] = [new Date(time).toLocaleDateString("en", { month: "short", day: "numeric" }), clock(time).slice(0, 5)];
  return dayOf(time) === dayOf(now) ? hour : short ? date : `${date}, ${hour}`;
}

const tries = (n) => (n === 1 ? "1 try" : `${n} tries`);

// For each state: its colour, and what it means.
const states = {
  waiting: ["warn", (m) => m.tries && tries(m.tries)],
  acked: ["good"],
  announced: ["own", () => "bulletins get no ack"],
  rejected: ["bad", (m) => `by ${m.to}`],
  expired: ["bad", (m) => `no ack${m.tries ? ` after ${tries(m.tries)}` : ""}`],
  "not sent": ["bad"],
};

const facts = (...parts) => parts.filter(Boolean).join(" · ");

function bubble(m, status) {
  const [colour, meaning] = states[m.state] ?? ["quiet"];
  return h(`li.${m.kind}`,
    h("p.words", { dir: "auto" }, m.text || h("i.quiet", "no text")),
    h("p.meta",
      facts(when(m.time, status.time), status.ports.length > 1 && m.port, m.internet && "by internet", meaning?.(m), m.note),
      m.state && h(`span.lamp.${colour}`, m.state)));
}

export const thread = (messages, status) => h("ol.bubbles", messages.map((m) => bubble(m, status)));

// By sender and name, so that the lines of a long bulletin stand in order and stay in place.
export function bulletinBoard(bulletins, now) {
  const order = (a, b) => a.from.localeCompare(b.from) || a.to.localeCompare(b.to);
  return h("ol.board", [...bulletins].sort(order).map((m) =>
    h("li",
      h("p.meta", h("b", m.from), h("span.code", m.to), h("span.at", facts(m.internet && "by internet", ago(m.time, now)))),
      h("p.words", { dir: "auto" }, m.text))));
}
