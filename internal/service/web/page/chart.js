// A strip chart of evenly spaced samples, the newest at the right.

import { h, svg } from "./dom.js";
import { duration } from "./format.js";

const [width, height] = [1000, 100];

// The samples fill the width, once there are this many steps.
const minSteps = 12;

// A layer is { area | line | dots: values, tone }. A value of null is a gap.
export function chart({ title, step, low, high, label, layers }) {
  const values = (layer) => layer.area ?? layer.line ?? layer.dots;
  const last = values(layers[0]).length - 1;
  const span = step * Math.max(last, minSteps);
  const x = (i) => (width * (1 - ((last - i) * step) / span)).toFixed(1);
  const y = (value) => (height * Math.min(1, Math.max(0, (high - value) / (high - low)))).toFixed(1);

  function draw(layer) {
    const moves = values(layer).map((value, i, all) => {
      if (value === null) return "";
      return layer.dots || (all[i - 1] ?? null) === null ? `M${x(i)} ${y(value)}h0` : `L${x(i)} ${y(value)}`;
    }).join("");
    return [
      layer.area && moves && svg(`path.area.${layer.tone}`, { d: `${moves}V${height}H${x(0)}Z` }),
      svg(`path.${layer.dots ? (last > 80 ? "dots.fine" : "dots") : "trace"}.${layer.tone}`, { d: moves }),
    ];
  }

  return h("div.chart",
    h("div.scale", [high, (high + low) / 2, low].map((value) => h("span", label(value).replace(".0", "")))),
    svg("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", role: "img", "aria-label": title },
      svg("path.grid", { d: `M0 0H${width}M0 ${height / 2}H${width}M0 ${height}H${width}` }),
      layers.map(draw)),
    h("div.axis", h("span", `${duration(span + step)} ago`), h("span", "now")));
}
