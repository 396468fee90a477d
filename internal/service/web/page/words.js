// What a packet says, as `digid inspect` words it.

import { h } from "./dom.js";
import { compass, distance } from "./format.js";

// The kind and the distance, for a row of the traffic.
export const gist = (content) => content && h("span.gist",
  content.problems?.length > 0 && h("span.warn", `${content.problems.length} mistake${content.problems.length > 1 ? "s" : ""}`),
  h("span", content.kind.replace("-", " ")),
  content.distance_km !== null && h("span.quiet", `${distance(content.distance_km)} ${compass(content.bearing)}`));

// A line is "Label: text", or a sentence that says what the packet, or one inside it, is.
function line(text) {
  const [, label, rest] = /^ *([A-Z][a-z ]+): (.*)$/s.exec(text) ?? [];
  return label ? [h("dt", label), h("dd", h("bdi", rest))] : h("dd.sentence", h("bdi", text.trim()));
}

export const words = (content) => content && h("dl.words",
  content.words.map(line),
  (content.problems ?? []).map(({ code, text, fix }) =>
    [h("dt.warn", "Mistake"), h("dd", text, " ", h("span.quiet", `(${code})`)), h("dt", "Fix"), h("dd", fix)]));
