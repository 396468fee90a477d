// Streets from the folder or the server that the sysop has named.

import { camera } from "./camera.js";

const maxKept = 300;
const retryAfter = 60_000;
// A level with more tiles in view than this is not loaded: the folder has nothing coarse enough.
const maxInView = 150;
// A missing tile is replaced by part of one that is up to so many levels coarser.
const maxCoarser = 6;

const kept = new Map(); // the longest unused first

function address(template, z, x, y) {
  const fields = { z, x, y, "-y": 2 ** z - 1 - y };
  return template.replace(/\{(z|x|-?y)\}/g, (_, name) => fields[name]);
}

function load(url, arrived) {
  const tile = { image: new Image(), state: "loading", asked: performance.now() };
  tile.image.referrerPolicy = "strict-origin"; // public servers want to know the site that asks
  for (const [event, state] of [["load", "ready"], ["error", "missing"]]) {
    tile.image.addEventListener(event, () => {
      tile.state = state;
      arrived();
    });
  }
  tile.image.src = url;
  return tile;
}

function find(url, ask, arrived) {
  let tile = kept.get(url);
  if (ask && (!tile || (tile.state === "missing" && performance.now() - tile.asked > retryAfter))) tile = load(url, arrived);
  if (!tile) return null;
  kept.delete(url);
  kept.set(url, tile);
  if (kept.size > maxKept) kept.delete(kept.keys().next().value);
  return tile;
}

// Draws the view, and says what it has: "ready" if any tile, "loading", or "missing". It asks for new tiles only if ask is set.
export function drawTiles(c, source, ask, arrived) {
  const z = source.zooms.findLast((level) => level <= Math.round(camera.zoom)) ?? source.zooms[0];
  const n = 2 ** z;
  const [first, last] = [{ x: 0, y: 0 }, { x: camera.width, y: camera.height }].map((pixel) => camera.toWorld(pixel));
  if (z === undefined || (last.x - first.x) * n * (last.y - first.y) * n > maxInView) return "missing";
  const snap = (at) => Math.round(at * camera.side * devicePixelRatio) / devicePixelRatio; // or hairlines show between tiles
  const levels = source.zooms.filter((level) => level <= z && level >= z - maxCoarser).reverse();
  const states = new Set();
  for (let y = Math.max(0, Math.floor(first.y * n)); y < Math.min(n, last.y * n); y++) {
    for (let column = Math.floor(first.x * n); column < last.x * n; column++) {
      const x = ((column % n) + n) % n;
      const [left, top] = [snap(column / n - first.x), snap(y / n - first.y)];
      const box = [left, top, snap((column + 1) / n - first.x) - left, snap((y + 1) / n - first.y) - top];
      let waiting = false;
      for (const level of levels) {
        const parts = 2 ** (z - level);
        const tile = find(address(source.url, level, Math.floor(x / parts), Math.floor(y / parts)), ask && !waiting, arrived);
        states.add(tile?.state ?? "loading");
        waiting ||= tile?.state !== "missing";
        if (tile?.state === "ready") {
          const side = tile.image.naturalWidth / parts;
          c.drawImage(tile.image, (x % parts) * side, (y % parts) * side, side, side, ...box);
          break;
        }
      }
    }
  }
  return ["ready", "loading"].find((state) => states.has(state)) ?? "missing";
}
