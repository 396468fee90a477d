// Paints the whole map, at most once for each frame of the screen, and finds what is under a pixel.

import { byId, show } from "../dom.js";
import { badgeRadius, readPalette } from "./badges.js";
import { camera } from "./camera.js";
import { roundDown } from "./geo.js";
import { drawCoverage, drawLocators, drawRings, kilometres } from "./grid.js";
import { layOut } from "./layout.js";
import { cleanSheet } from "./pen.js";
import { drawChosen, drawChosenTrail, drawHome, drawMarks, drawRoutes, drawTrails, trailSince } from "./stations.js";
import { drawTiles } from "./tiles.js";

// Tiles are asked for when the zoom has rested so long, and not for each level on the way.
const zoomRest = 150;
const maxPaths = 300;

let scene = { sightings: [], sectors: [] };
let layout = null;
let pending = false;
let zoomed = { to: 0, at: 0 };

// A scene has sightings, sectors, home, since, tiles, paths, and chosen with its point.
export function setScene(next) {
  [scene, layout] = [next, null];
  redraw();
}

export function redraw() {
  if (pending) return;
  pending = true;
  requestAnimationFrame(() => {
    pending = false;
    paint();
  });
}

function laidOut() {
  if (layout?.zoom !== camera.zoom) {
    const rank = (s) => (s.mark === scene.chosen?.mark ? 0 : s.direct ? 1 : s.mark.internet ? 3 : 2);
    layout = { zoom: camera.zoom, ...layOut(scene.sightings.toSorted((a, b) => rank(a) - rank(b)), scene.home) };
  }
  return layout;
}

export function paint() {
  const { home, chosen, point, since } = scene;
  const { placed, homeLabel } = laidOut();
  const streets = paintTiles();
  const c = cleanSheet(byId("map-marks"));
  drawLocators(c, streets);
  if (home) {
    drawCoverage(c, home, scene.sectors);
    drawRings(c, home);
  }
  if (scene.paths) {
    const relayed = placed.filter(({ mark }) => mark.place.routes.some((route) => route.length > 0));
    relayed.slice(0, maxPaths).forEach(({ mark }) => drawRoutes(c, mark, mark.place, home, false));
  }
  drawTrails(c, placed, since);
  if (point) {
    drawRoutes(c, chosen.mark, point, home, true);
    drawChosenTrail(c, chosen.mark, since, point);
  }
  drawMarks(c, placed);
  if (home) drawHome(c, home, homeLabel);
  if (point) drawChosen(c, chosen);
  const km = roundDown(camera.kmPerPixel() * 110);
  byId("map-scale").style.width = `${km / camera.kmPerPixel()}px`;
  show(byId("map-scale"), kilometres(km));
}

function paintTiles() {
  const canvas = byId("map-tiles");
  canvas.hidden = !scene.tiles;
  if (zoomed.to !== camera.zoom) {
    zoomed = { to: camera.zoom, at: performance.now() };
    if (scene.tiles) setTimeout(redraw, zoomRest + 10);
  }
  const state = scene.tiles && drawTiles(cleanSheet(canvas), scene.tiles, performance.now() - zoomed.at >= zoomRest, redraw);
  byId("map-no-tiles").hidden = state !== "missing";
  return state === "ready";
}

// Returns the mark near a pixel, or a point of the chosen one's trail.
export function under(pixel) {
  const { chosen, since } = scene;
  const targets = [
    ...laidOut().placed.map(({ mark, badged }) => ({ mark, point: mark.place, radius: badged ? badgeRadius : 2 })),
    ...(chosen ? trailSince(chosen.mark, since).map((point) => ({ mark: chosen.mark, point, radius: 2 })) : []),
  ];
  let [best, least] = [null, 8];
  for (const target of targets) {
    const { x, y } = camera.toScreen(target.point);
    const away = Math.hypot(x - pixel.x, y - pixel.y) - target.radius;
    if (away < least) [best, least] = [target, away];
  }
  return best;
}

function restyle() {
  readPalette(byId("map"));
  redraw();
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", restyle);
restyle();
