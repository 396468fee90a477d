// The map's panel: its filters, its buttons, and the station that is chosen.

import { byId, h, show } from "../dom.js";
import { count } from "../format.js";
import { showPolar } from "../polar.js";
import { showAlone } from "./alone.js";
import { camera } from "./camera.js";
import { card } from "./card.js";
import { course, project } from "./geo.js";
import { followGestures } from "./gestures.js";
import { farthest, forgetTimes, marks, sighting, sightings } from "./marks.js";
import { redraw, setScene, under } from "./scene.js";

const [frame, surface, cardBox, find] = ["map", "map-marks", "map-card", "map-find"].map(byId);

let latest = null; // the station's status, coverage and tiles
let home = null;
let shown = [];
let chosen = null; // a mark's id, and the time of a point of its trail if that is not the last
let steered = false; // until the user moves the map, it keeps the stations in view
let firstOrigin, started;

function filter() {
  return {
    since: Date.parse(latest.status.time) - 1000 * byId("map-time").value,
    port: byId("map-port").value,
    kind: byId("map-kind").querySelector(":checked").value,
  };
}

export function showMap(status, coverage, tiles) {
  latest = { status, coverage, tiles };
  const start = Date.parse(status.time) - 1000 * status.uptime_seconds;
  if (Math.abs(start - started) > 5000) forgetTimes();
  started = start;
  const { call, latitude, longitude, ports } = status;
  home = latitude === null ? null : { call, calls: [call, ...ports.map((p) => p.call)], latitude, longitude, ...project(status) };
  show(byId("map-port"), h("option", { value: "" }, "All ports"), ports.map(({ name }) => h("option", { value: name }, name)));
  byId("map-port").hidden = ports.length < 2;
  // The page was given leave to load pictures from one server, when it was opened.
  const origin = tiles && new URL(tiles.url, location).origin;
  firstOrigin ??= origin ?? location.origin;
  if (origin && origin !== firstOrigin && origin !== location.origin) latest.tiles = null;
  show(byId("map-credit"), tiles && (latest.tiles ? tiles.attribution : "Reload the page to see the new tiles"));
  update();
}

function update() {
  if (!latest) return;
  const within = filter();
  shown = sightings(within, home);
  const mark = marks.get(chosen?.id);
  const one = mark && (sighting(mark, within, home) ?? sighting(mark, { since: 0 }, home));
  const point = one && (mark.trail.find(({ at }) => at === chosen.at) ?? mark.place);
  const sectors = farthest(latest.coverage, within);
  if (!steered && !one) fit();
  setScene({ sightings: shown, sectors, home, since: within.since, tiles: latest.tiles, paths: byId("map-paths").checked, chosen: one, point });
  cardBox.hidden = !one;
  show(cardBox, one && card(one, point, sharingPlace(mark), latest.status.time));
  const placed = shown.filter((s) => s.mark.place).length;
  show(byId("map-count"), placed ? `${count(placed)} shown` : marks.size ? "none within the filters" : "no position heard yet");
  showAlone(shown.filter((s) => s.alone));
  showPolar(home, shown, sectors);
}

const sharingPlace = (mark) =>
  shown.map((s) => s.mark).filter((other) => other !== mark && mark.place && other.place && course(mark.place, other.place).km < 0.05).slice(0, 12);

// Shows what is heard on the air, but for a few that are far beyond the rest.
function fit() {
  const placed = shown.filter((s) => s.mark.place);
  const local = placed.some((s) => !s.mark.internet) ? placed.filter((s) => !s.mark.internet) : placed;
  const usual = local[Math.floor((local.length - 1) * 0.8)]?.way?.km ?? Infinity;
  camera.fit([home, ...local.filter((s) => !(s.way?.km > Math.max(2 * usual, 30))).map((s) => s.mark.place)].filter(Boolean));
}

function choose(mark, point) {
  chosen = mark && { id: mark.id, at: point === mark.place ? null : point?.at };
  update();
  if (!mark?.place) return;
  // The card lies over the map, except on a phone. It must not hide what it tells of.
  const [box, pixel] = [cardBox.getBoundingClientRect(), camera.toScreen(point ?? mark.place)];
  const { left, top, bottom } = frame.getBoundingClientRect();
  const covered = box.top < bottom ? box.right - left : 0;
  if (camera.shows(pixel, -20) && (pixel.x > covered + 30 || pixel.y > box.bottom - top + 30)) return;
  camera.moveTo(point ?? mark.place);
  camera.pan(covered / 2, 0);
}

const actions = {
  moved() {
    steered = true;
    redraw();
  },
  point(pixel) {
    const target = under(pixel);
    surface.classList.toggle("over", Boolean(target));
    surface.title = target?.mark.name ?? "";
  },
  pick(pixel) {
    const target = under(pixel);
    choose(target?.mark, target?.point);
  },
  fit() {
    steered = false;
    fit();
    redraw();
  },
  step(by) {
    const at = shown.findIndex((s) => s.mark.id === chosen?.id);
    choose(shown.at((at < 0 ? Math.min(by, 0) : at + by) % shown.length)?.mark);
  },
  close: () => choose(null),
};

followGestures(surface, actions);
for (const [id, levels] of [["map-in", 1], ["map-out", -1]]) {
  byId(id).addEventListener("click", () => {
    camera.zoomBy(levels);
    actions.moved();
  });
}
byId("map-fit").addEventListener("click", actions.fit);
for (const id of ["map-time", "map-port", "map-kind", "map-paths"]) byId(id).addEventListener("change", update);
cardBox.addEventListener("click", (event) => {
  if (!event.target.closest("[data-close]")) return;
  actions.close();
  surface.focus({ preventScroll: true });
});
find.addEventListener("input", () => find.setCustomValidity(""));
find.addEventListener("keydown", (event) => {
  const wanted = find.value.trim().toUpperCase();
  if (event.key !== "Enter" || !wanted) return;
  const named = (test) => [...marks.values()].find(({ name }) => test(name.toUpperCase()));
  const mark = named((name) => name === wanted) ?? named((name) => name.includes(wanted));
  find.setCustomValidity(mark ? "" : "No station or object of that name is on the map.");
  if (find.reportValidity()) choose(mark);
});
document.addEventListener("click", (event) => {
  const mark = marks.get(event.target.closest("[data-mark]")?.dataset.mark);
  if (!mark) return;
  choose(mark);
  byId("map-panel").scrollIntoView({ block: "nearest" });
});
new ResizeObserver(() => {
  [camera.width, camera.height] = [frame.clientWidth, frame.clientHeight];
  update();
}).observe(frame);
