// Draws the stations: trails, the ways that packets took, badges and names.

import { badge, badgeRadius, badgeSide, palette } from "./badges.js";
import { camera } from "./camera.js";
import { marks } from "./marks.js";
import { circle, fill, pixels, stroke, trace, write } from "./pen.js";

// Across a longer silence, in milliseconds, nobody knows the way that a station took.
const maxGap = 3600_000;
// With more trails than this in view, they are thin and pale.
const crowd = 60;

const colourOf = (mark) => palette[mark.look.group];

// Gives the trail as lines, without points that are too close to tell apart.
function traceTrail(c, trail) {
  let drawn;
  pixels(trail).forEach((pixel, i) => {
    if (i === 0 || trail[i].at - trail[i - 1].at > maxGap) c.moveTo(pixel.x, pixel.y);
    else if (i === trail.length - 1 || Math.abs(pixel.x - drawn.x) + Math.abs(pixel.y - drawn.y) > 3) c.lineTo(pixel.x, pixel.y);
    else return;
    drawn = pixel;
  });
}

export const trailSince = (mark, since) => mark.trail.filter((point) => point.at >= since || point === mark.place);

export function drawTrails(c, placed, since) {
  const moving = placed.filter(({ mark }) => mark.trail.length > 1 && camera.shows(camera.toScreen(mark.place), mark.reach * camera.side));
  for (const { mark } of moving) {
    c.beginPath();
    traceTrail(c, trailSince(mark, since));
    stroke(c, colourOf(mark), ...(moving.length > crowd ? [1 / devicePixelRatio, 0.45] : [2, 0.7]));
  }
}

// The chosen station's trail, with a dot for each packet.
export function drawChosenTrail(c, mark, since, point) {
  const trail = trailSince(mark, since);
  c.beginPath();
  traceTrail(c, trail);
  stroke(c, colourOf(mark), 3);
  c.beginPath();
  pixels(trail).forEach((pixel, i) => circle(c, pixel, trail[i] === point ? 5.5 : 2.6));
  fill(c, palette.panel);
  stroke(c, colourOf(mark), 1.5);
}

// The ways by which one packet came. A leg is dotted if it passes a digipeater whose place is not known.
export function drawRoutes(c, mark, point, home, strong) {
  const placeOf = (call) => (home?.calls.includes(call) ? home : marks.get(`station ${call}`)?.place);
  for (const route of point.routes) {
    const stops = [mark.owner ? placeOf(mark.owner) : point, ...route.map(placeOf), home];
    let [from, sure] = [null, true];
    for (const stop of stops) {
      if (stop && from && stop !== from) leg(c, pixels([from, stop]), sure, strong);
      [from, sure] = [stop ?? from, Boolean(stop)];
    }
  }
}

function leg(c, [a, b], sure, strong) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy);
  if (length < 1) return;
  // It bends to the right, so that the way there and the way back are two lines.
  const bend = { x: (a.x + b.x) / 2 - dy * 0.1, y: (a.y + b.y) / 2 + dx * 0.1 };
  c.beginPath();
  c.moveTo(a.x, a.y);
  c.quadraticCurveTo(bend.x, bend.y, b.x, b.y);
  c.setLineDash(sure || length > 20_000 ? [] : [2, 5]); // a browser would work out each dot, also far outside the view
  stroke(c, palette.ink, strong ? 1.5 : 1, strong ? 0.85 : 0.45);
  c.setLineDash([]);
  if (!strong || length < 40) return;
  const [x, y, ux, uy] = [(a.x + b.x) / 4 + bend.x / 2, (a.y + b.y) / 4 + bend.y / 2, dx / length, dy / length];
  c.beginPath();
  trace(c, [[5, 0], [-4, 4], [-4, -4]].map(([along, across]) => ({ x: x + along * ux - across * uy, y: y + along * uy + across * ux })));
  fill(c, palette.ink);
}

function drawLabel(c, { name, note, side, dx, dy }, { x, y }) {
  Object.assign(c, { font: `500 11px ${palette.mono}`, textAlign: ["right", "center", "left"][side + 1] });
  write(c, name, x + dx, y + dy + 0.5, palette.ink);
  if (!note) return;
  c.font = `10px ${palette.sans}`;
  write(c, note, x + dx, y + dy + 12.5, palette.quiet);
}

function drawBadge(c, sighting, { x, y }) {
  const snap = (at) => Math.round((at - badgeSide / 2) * devicePixelRatio) / devicePixelRatio;
  c.drawImage(badge(sighting), snap(x), snap(y), badgeSide, badgeSide);
}

export function drawMarks(c, placed) {
  const inView = placed.map((s) => [s, camera.toScreen(s.mark.place)]).filter(([, pixel]) => camera.shows(pixel, 100));
  c.globalAlpha = 0.75;
  for (const [{ mark, badged }, { x, y }] of inView) {
    if (!badged) Object.assign(c, { fillStyle: colourOf(mark) }).fillRect(x - 1.5, y - 1.5, 3, 3);
  }
  c.globalAlpha = 1;
  const badged = inView.filter(([s]) => s.badged);
  badged.forEach(([s, pixel]) => drawBadge(c, s, pixel));
  badged.forEach(([s, pixel]) => s.label && drawLabel(c, s.label, pixel));
}

export function drawChosen(c, sighting) {
  const pixel = camera.toScreen(sighting.mark.place);
  c.beginPath();
  circle(c, pixel, badgeRadius + 9);
  fill(c, colourOf(sighting.mark), 0.25);
  drawBadge(c, sighting, pixel);
}

export function drawHome(c, home, label) {
  const { x, y } = camera.toScreen(home);
  c.beginPath();
  circle(c, { x, y }, badgeRadius);
  stroke(c, palette.land, 3);
  fill(c, palette.ink);
  c.beginPath();
  trace(c, [{ x, y: y - 6.5 }, { x: x + 5.5, y: y + 4 }, { x: x - 5.5, y: y + 4 }]);
  fill(c, palette.panel);
  if (label) drawLabel(c, label, { x, y });
}
