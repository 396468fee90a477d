// What lies under the stations: locator squares, range rings, and the coverage.

import { count } from "../format.js";
import { palette } from "./badges.js";
import { camera } from "./camera.js";
import { course, locator, locatorPairs, project, roundDown, travel, unproject } from "./geo.js";
import { fill, pixels, stroke, trace, write } from "./pen.js";

const leastSquare = 26; // in pixels; smaller squares are not drawn
const leastNamedSquare = 84;

// For each length of locator, the number of squares around the earth.
const squares = locatorPairs.map((_, i) => locatorPairs.slice(0, i + 1).reduce((n, [divisions]) => n * divisions, 1));

export function drawLocators(c, overTiles) {
  const finest = (least) => squares.findLastIndex((n, level) => level === 0 || camera.side / n >= least);
  const [drawn, named] = [finest(overTiles ? leastNamedSquare : leastSquare), finest(leastNamedSquare)];
  for (let level = drawn; level >= Math.max(0, drawn - 1); level--) {
    const { columns, rows } = edges(squares[level]);
    c.beginPath();
    columns.forEach(({ x }) => trace(c, [{ x, y: Math.max(0, rows.at(-1).y) }, { x, y: Math.min(camera.height, rows[0].y) }]));
    rows.forEach(({ y }) => trace(c, [{ x: 0, y }, { x: camera.width, y }]));
    stroke(c, palette.edge, 1, level === drawn && drawn > 0 ? 0.3 : 0.9);
  }
  if (camera.side / squares[named] >= leastSquare) nameSquares(c, named);
}

// The lines between squares, from one outside the view to one outside it, going east and north.
function edges(n) {
  const [southWest, northEast] = [{ x: 0, y: camera.height }, { x: camera.width, y: 0 }].map((pixel) => unproject(camera.toWorld(pixel)));
  const steps = (from, to, step) =>
    Array.from({ length: Math.ceil(to / step) - Math.floor(from / step) + 1 }, (_, i) => (Math.floor(from / step) + i) * step);
  const crisp = (at) => Math.round(at) + 0.5;
  return {
    columns: steps(southWest.longitude + 180, northEast.longitude + 180, 360 / n)
      .map((east) => ({ longitude: east - 180, x: crisp(camera.width / 2 + (east / 360 - camera.x) * camera.side) })),
    rows: steps(southWest.latitude + 90, northEast.latitude + 90, 180 / n)
      .map((north) => ({ latitude: north - 90, y: crisp(camera.toScreen(project({ latitude: north - 90, longitude: 0 })).y) })),
  };
}

// Each name is in the top left corner of what can be seen of its square.
function nameSquares(c, level) {
  const { columns, rows } = edges(squares[level]);
  Object.assign(c, { font: `500 10px ${palette.mono}`, textAlign: "left", fillStyle: palette.quiet, globalAlpha: level > 1 ? 0.6 : 0.85 });
  for (let i = 1; i < columns.length; i++) {
    for (let j = 1; j < rows.length; j++) {
      const [x, y] = [Math.max(columns[i - 1].x, 0), Math.max(rows[j].y, 0)];
      const middle = { longitude: (columns[i - 1].longitude + columns[i].longitude) / 2, latitude: (rows[j - 1].latitude + rows[j].latitude) / 2 };
      if (columns[i].x - x > 14 * (level + 1) + 6 && rows[j - 1].y - y > 20) c.fillText(locator(middle, level + 1), x + 6, y + 11);
    }
  }
  c.globalAlpha = 1;
}

const arc = (home, km, from, to, step) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => project(travel(home, from + i * step, km)));

export const kilometres = (km) => (km < 1 ? `${Math.round(km * 1000)} m` : `${count(Math.round(km * 10) / 10)} km`);

// The rings are true circles on the earth. Only those near the view are drawn.
export function drawRings(c, home) {
  const step = roundDown(camera.kmPerPixel() * Math.min(170, camera.width / 4));
  const middle = course(home, unproject(camera));
  const reach = (Math.hypot(camera.width, camera.height) / 2) * camera.kmPerPixel();
  const toPole = (90 - Math.abs(home.latitude)) * 111; // a ring around a pole is no ring on this map
  const half = middle.km > 2 * reach ? (Math.asin(reach / middle.km) * 180) / Math.PI + 1 : 180;
  Object.assign(c, { font: `10px ${palette.sans}`, textAlign: "center" });
  for (let n = Math.max(1, Math.floor((middle.km - reach) / step)); n * step < Math.min(middle.km + reach, toPole); n++) {
    c.beginPath();
    trace(c, pixels(arc(home, n * step, middle.bearing - half, middle.bearing + half, half / 60)));
    stroke(c, palette.quiet, 1, 0.3);
    const at = [0, 90, 180, 270, middle.bearing].map((bearing) => camera.toScreen(project(travel(home, bearing, n * step))))
      .find((pixel) => camera.shows(pixel, -24));
    if (at) write(c, kilometres(n * step), at.x, at.y, palette.quiet);
  }
}

// Each sector reaches as far as a station was heard in it. One in which none was heard stays empty.
export function drawCoverage(c, home, sectors) {
  const arcs = sectors.map((s) => pixels([home, ...arc(home, s.distance_km, s.bearing, s.end, 2)]));
  c.beginPath();
  arcs.forEach((points) => trace(c, points));
  fill(c, palette.good, 0.11);
}
