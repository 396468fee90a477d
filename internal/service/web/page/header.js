// The callsign, the main figures and the problems.

import { byId, h, show } from "./dom.js";
import { ago, count, duration, place } from "./format.js";

const readout = (label, value, attributes = {}) => h("div", attributes, h("dt", label), h("dd", value));

export function showHeader(status) {
  const total = (fate) => count(status.ports.reduce((sum, port) => sum + port.headlines[fate], 0));
  document.title = `${status.problems.length ? "(!) " : ""}${status.call} · digid`;
  show(byId("call"), status.call);
  show(byId("version"), `digid ${status.version}`);
  show(byId("about"), [
    status.latitude !== null && place(status.latitude, status.longitude),
    `up ${duration(status.uptime_seconds)}`,
  ].filter(Boolean).join(" · "));
  show(byId("readouts"),
    readout("Repeated", total("repeated")),
    readout("Dropped", total("dropped")),
    readout("Stations", count(status.stations)),
    readout("Heard itself", ago(status.last_echo, status.time), {
      id: "echo",
      title: "When another digipeater last repeated this station. That proves that the transmitter works.",
    }));
  show(byId("problems"), status.problems.map((p) =>
    h("div.problem", h("strong", p.title), h("span.quiet", `raised ${ago(p.since, status.time)}`), h("pre", p.text), h("p", p.advice))));
}

export function showLink(error) {
  const lamp = byId("link");
  lamp.className = error ? "lamp bad" : "lamp good";
  lamp.title = error?.message ?? "";
  show(lamp, error ? "No contact" : "Live");
  document.body.classList.toggle("stale", Boolean(error));
}
