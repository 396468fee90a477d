// Each port's state, with its channel load and audio level over time.

import { chart } from "./chart.js";
import { byId, h, show, svg } from "./dom.js";
import { ago, count, decibels, duration, percent, secondsBetween } from "./format.js";

const floor = -60; // the lowest level drawn, in dB

export function showPorts(status, history) {
  show(byId("ports"), status.ports.map((port) => {
    const series = history.ports.find((other) => other.name === port.name);
    const charts = series && port.medium === "radio" && [loadChart(port, series, history), levelChart(port, series, history)];
    return h("article.port-card", heading(port, status), figures(port, status), charts);
  }));
}

function heading(port, status) {
  const [tone, state] = !port.up ? ["bad", "Down"] : port.muted ? ["warn", "Muted"] : ["good", "Up"];
  const kind = [port.description, port.type, port.baud > 0 && `${port.baud} Bd`, !port.transmit && "receive only"];
  return h("div.port-head",
    h("h3", port.name),
    h("span.quiet", kind.filter(Boolean).join(" · ")),
    h(`span.lamp.${tone}`, { title: `${port.up ? "Up" : "Down"} for ${duration(secondsBetween(port.since, status.time))}` }, state));
}

function figures(port, status) {
  const list = [
    ["Heard", count(port.heard)],
    ["Sent", count(port.sent)],
    ["Last heard", ago(port.last_heard, status.time)],
    port.medium === "radio" && port.transmit && ["Heard itself", ago(port.last_echo, status.time)],
    port.refused + port.lost > 0 && ["Not sent", count(port.refused + port.lost)],
    port.invalid + port.garbage > 0 && ["Unreadable", count(port.invalid + port.garbage)],
  ];
  return h("dl.figures", list.filter(Boolean).map(([label, value]) => h("div", h("dt", label), h("dd", value))));
}

const caption = (title, ...keys) => h("figcaption", h("span", title), h("span.legend", keys));

function loadChart(port, series, history) {
  const top = [0.1, 0.2, 0.4, 0.6].find((limit) => Math.max(...series.load) <= limit) ?? 1;
  return h("figure",
    caption("Channel load", h("span.key.own", `all ${percent(port.load)}`), h("span.key.good", `own ${percent(port.transmit_load)}`)),
    chart({
      title: "Channel load over time", step: history.step_seconds, low: 0, high: top, label: percent,
      layers: [{ area: series.load, tone: "own" }, { area: series.transmit_load, tone: "good" }],
    }));
}

function levelChart(port, series, history) {
  if (port.level === null && series.level.every((level) => level === null)) return null;
  const lowest = Math.min(...series.level, ...series.packet_level); // a gap counts as 0
  return h("figure",
    caption("Audio level", h("span.key.warn", "packets"), h("span.key.plain", "input"), port.level !== null && meter(port)),
    chart({
      title: "Audio level over time", step: history.step_seconds, low: lowest > floor / 2 ? floor / 2 : floor, high: 0,
      label: (level) => decibels(level).slice(0, -3),
      layers: [{ line: series.level, tone: "plain" }, { dots: series.packet_level, tone: "warn" }],
    }));
}

function meter({ level, carrier }) {
  const segments = 12;
  const tone = level > -1 ? "bad" : carrier ? "good" : "plain";
  const bars = Array.from({ length: segments }, (_, i) =>
    svg(level > floor * (1 - i / segments) ? `rect.${tone}` : "rect.unlit", { x: 5 * i, width: 3, height: 10, rx: 1 }));
  return h("span.meter", { title: carrier ? "A carrier is heard" : "No carrier" },
    svg("svg", { width: 5 * segments, height: 10, "aria-hidden": true }, bars), h("span", decibels(level)));
}
