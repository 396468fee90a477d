// A packet, its fate and its steps, as the traffic and the explain box show them.

import { h } from "./dom.js";

const tones = {
  repeated: "good", sent: "good", taken: "own", answered: "own", gated: "own",
  held: "warn", pending: "warn", queued: "warn", warning: "warn", failed: "bad", error: "bad",
};

export const tag = (word, tone = tones[word] ?? "plain") => h(`span.tag.${tone}`, word);

// Bytes that the station wrote as <0xNN> are set apart from the text around them.
const withBytes = (text) => text.split(/(<0x[0-9a-f]{2}>)/).map((part, i) => (i % 2 ? h("span.byte", part) : part));

export function packetText(text) {
  const [, source, path, info] = /^([^>:]*)(>[^: ]*:?)(.*)$/s.exec(text) ?? [, "", "", text];
  return h("span.code.text", h("b", source), h("span.quiet", path), h("bdi", { dir: "ltr" }, withBytes(info)));
}

export const why = ({ reason, by }) => h("span.why", reason && h("bdi", reason), h("span.quiet", by));

export const steps = (list) => h("ol.steps", list.map((step) =>
  h(`li.${step.result === "passed" ? "passed" : "settled"}.${tones[step.result] ?? "plain"}`,
    h("span.by", step.by),
    h("span.result", step.result, step.port && ` on ${step.port}`),
    h("bdi", step.reason),
    step.after && h("dl.paths.code", h("dt", "before"), h("dd", step.before), h("dt", "after"), h("dd", step.after)))));
