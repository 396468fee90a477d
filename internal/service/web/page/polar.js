// The map's stations by distance and bearing. The rings are logarithmic, so that one balloon does not crowd the rest into a dot.

import { byId, h, show, svg } from "./dom.js";
import { compass, count, distance } from "./format.js";

const radius = 140;
const maxStations = 500;
const maxLabels = 14;
const crowd = 60; // more stations get smaller dots
const ringsInKM = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000];
const [letterWidth, labelHeight] = [6.2, 11];

function point(length, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return { x: +(length * Math.sin(angle)).toFixed(1), y: +(-length * Math.cos(angle)).toFixed(1) };
}

export function showPolar(home, sightings, sectors) {
  if (!home) {
    return show(byId("polar"), h("p.empty", "Give the station a position to see where the others are."));
  }
  const stations = sightings.filter(({ mark, way }) => way && !mark.owner && !mark.internet).sort((a, b) => b.last - a.last).slice(0, maxStations)
    .map(({ mark, way, direct }) => ({ call: mark.name, distance_km: way.km, bearing: way.bearing, direct }));
  const farthest = stations.length ? Math.max(...[...stations, ...sectors].map((s) => s.distance_km)) : 100;
  const outer = Math.max(3, ringsInKM.findIndex((km) => km >= farthest));
  const rings = ringsInKM.slice(Math.max(outer - (farthest > 300 ? 4 : 3), 0), outer + 1);
  // Linear near the middle, and logarithmic from the first ring on.
  const scale = (km) => (radius * Math.asinh((1.5 * km) / rings[0])) / Math.asinh((1.5 * rings.at(-1)) / rings[0]);
  const marks = stations.map((station) => ({ station, ...point(scale(station.distance_km), station.bearing) }));
  const ringLabels = rings.map((km, i) => ({ x: 4, y: 8 - scale(km), text: count(km) + (i === rings.length - 1 ? " km" : "") }));
  show(byId("polar"), svg("svg.polar",
    { viewBox: "-200 -168 400 336", role: "img", "aria-label": `${stations.length} stations by distance and bearing` },
    dial(rings.map(scale)),
    sectors.map((sector) => wedge(sector, Math.min(scale(sector.distance_km), radius))),
    marks.map((mark) => dot(mark, marks.length > crowd ? 2.3 : 3.5)).reverse(),
    ringLabels.map(({ x, y, text }) => svg("text", { x, y }, text)),
    svg("path.home", { d: "M0 -5L4.5 3.5H-4.5Z" }),
    labels(marks, ringLabels.map(box))));
}

function dial(radii) {
  const stroke = (from, to, degrees) => {
    const [a, b] = [point(from, degrees), point(to, degrees)];
    return `M${a.x} ${a.y}L${b.x} ${b.y}`;
  };
  const around = (step, draw) => Array.from({ length: 360 / step }, (_, i) => draw(i * step));
  return [
    svg("circle.face", { r: radius }),
    radii.map((r) => svg("circle.grid", { r })),
    svg("path.grid", { d: around(45, (degrees) => stroke(radii[0], radius, degrees)).join("") }),
    svg("path.ticks", { d: around(5, (degrees) => stroke(radius, radius + (degrees % 45 ? 3 : 7), degrees)).join("") }),
    around(90, (degrees) => svg("text.cardinal", point(radius + 17, degrees), compass(degrees))),
  ];
}

function wedge({ bearing, end, distance_km, call }, r) {
  const [a, b] = [point(r, bearing), point(r, end)];
  return svg("path.reach", { d: `M0 0L${a.x} ${a.y}A${r} ${r} 0 0 1 ${b.x} ${b.y}Z` },
    svg("title", `${bearing}° to ${end}°: heard direct up to ${distance(distance_km)}, ${call}`));
}

function dot({ station, x, y }, r) {
  return svg(station.direct ? "circle.station.good" : "circle.station.hollow", { cx: x, cy: y, r, "data-filter": station.call },
    svg("title", `${station.call}: ${distance(station.distance_km)} ${compass(station.bearing)}, ${station.direct ? "direct" : "repeated"}`));
}

const box = ({ x, y, text }) => ({ x, y, width: text.length * letterWidth });

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < labelHeight;

// Names the farthest stations first, each on the first side where there is room.
function labels(marks, reserved) {
  const taken = [...reserved, ...[{ x: 0, y: 0 }, ...marks].map(({ x, y }) => ({ x: x - 3, y, width: 6 }))];
  const placed = new Map();
  for (const { station, x, y } of [...marks].sort((a, b) => b.station.distance_km - a.station.distance_km)) {
    if (placed.size === maxLabels) break;
    const width = station.call.length * letterWidth;
    const sides = [{ x: x + 7, y }, { x: x - 7 - width, y }];
    if (x < 0) sides.reverse();
    sides.push({ x: x - width / 2, y: y - 12 }, { x: x - width / 2, y: y + 12 });
    const free = sides.map((side) => ({ ...side, width }))
      .find((side) => Math.abs(side.x + width / 2) + width / 2 < radius + 10 && !taken.some((other) => overlap(side, other)));
    if (free && !placed.has(station.call)) {
      taken.push(free);
      placed.set(station.call, svg("text.call", { x: free.x, y: free.y }, station.call));
    }
  }
  return [...placed.values()];
}
