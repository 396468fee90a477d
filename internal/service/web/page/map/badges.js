// The small picture of a mark. Each kind is drawn once and then copied, which is what makes thousands fast.

import { groups } from "./symbols.js";

export const badgeRadius = 11;
export const badgeSide = 36;
const maxKept = 1000;

let kept = new Map();

// The colours and fonts of the style sheet, which a canvas does not follow by itself.
export const palette = {};

export function readPalette(element) {
  const style = getComputedStyle(element);
  for (const name of [...groups, "panel", "land", "edge", "ink", "quiet", "good", "alone", "sans", "mono"]) {
    palette[name] = style.getPropertyValue(`--${name}`);
  }
  kept = new Map();
}

export function badge({ mark, direct, alone }) {
  const key = `${mark.symbol} ${Boolean(mark.owner)} ${direct} ${alone} ${devicePixelRatio}`;
  if (kept.size > maxKept) kept.clear();
  if (!kept.has(key)) kept.set(key, paint(mark.look, Boolean(mark.owner), direct, alone));
  return kept.get(key);
}

// A station is round and an object is square. What was heard direct is filled.
function paint({ glyph, group, overlay }, object, direct, alone) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = Math.round(badgeSide * devicePixelRatio);
  const c = canvas.getContext("2d");
  c.scale(canvas.width / badgeSide, canvas.width / badgeSide);
  c.translate(badgeSide / 2, badgeSide / 2);
  const plate = (r, colour) => {
    c.fillStyle = colour;
    c.beginPath();
    c.roundRect(-r, -r, 2 * r, 2 * r, object ? r - 6 : r);
    c.fill();
  };
  if (alone) plate(badgeRadius + 3.5, palette.alone);
  plate(badgeRadius + 1.5, palette.land);
  plate(badgeRadius, palette[group]);
  if (!direct) plate(badgeRadius - 1.4, palette.panel);
  c.fillStyle = c.strokeStyle = direct ? palette.panel : palette[group];
  c.save();
  c.scale(direct ? 0.66 : 0.6, direct ? 0.66 : 0.6);
  c.translate(-12, -12);
  Object.assign(c, { lineWidth: 2.1, lineCap: "round", lineJoin: "round" });
  const [filled, stroked = ""] = glyph ?? ["", "M12 6l6 6-6 6-6-6z"];
  c.fill(new Path2D(filled), "evenodd");
  c.stroke(new Path2D(stroked));
  c.restore();
  if (overlay) {
    c.translate(9, -9);
    plate(6, palette.ink);
    Object.assign(c, { fillStyle: palette.panel, font: `700 8.5px ${palette.sans}`, textAlign: "center", textBaseline: "middle" });
    c.fillText(overlay, 0, 0.5);
  }
  return canvas;
}
