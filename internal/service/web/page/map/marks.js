// The stations and objects of the map, kept up to date, and those that pass the filters.

import { get } from "../api.js";
import { course, project } from "./geo.js";
import { look } from "./symbols.js";

export const marks = new Map();
let after = "";

const time = (text) => (text ? Date.parse(text) : -Infinity);

function prepare(mark) {
  mark.trail = mark.trail.map((point) => ({ ...point, ...project(point), at: time(point.time) }));
  mark.place = mark.trail.at(-1);
  mark.reach = Math.max(0, ...mark.trail.map(({ x, y }) => Math.hypot(x - mark.place.x, y - mark.place.y)));
  mark.look = look(mark.symbol);
  mark.ports = mark.ports.map(({ port, last, last_direct }) => ({ port, last: time(last), direct: time(last_direct) }));
  return Object.assign(mark, { repeated: time(mark.last_repeated), shared: time(mark.last_shared) });
}

export async function followMarks() {
  for (let more = true; more;) {
    const answer = await get("map", { after });
    if (answer.fresh) marks.clear();
    answer.removed.forEach((id) => marks.delete(id));
    answer.marks.forEach((mark) => marks.set(mark.id, prepare(mark)));
    [after, more] = [answer.next, answer.more];
  }
}

// The station's clock was set, so the times that are known here are wrong.
export function forgetTimes() {
  after = "";
}

// What a mark is within a filter { since, port }, or null if it was not heard there and then.
export function sighting(mark, { since, port }, home) {
  const ports = mark.ports.filter((p) => (!port || p.port === port) && p.last >= since);
  if (ports.length === 0) return null;
  const direct = ports.some((p) => p.direct >= since);
  return {
    mark, direct,
    last: Math.max(...ports.map((p) => p.last)),
    alone: direct && mark.repeated >= since && mark.shared < since,
    way: home && mark.place && course(home, mark.place),
  };
}

const kinds = { all: () => true, direct: (s) => s.direct, alone: (s) => s.alone };

// The sightings that pass a filter, the nearest first.
export const sightings = (filter, home) => [...marks.values()].map((mark) => sighting(mark, filter, home))
  .filter((s) => s && kinds[filter.kind](s))
  .sort((a, b) => (a.way?.km ?? 1e6) - (b.way?.km ?? 1e6) || (a.mark.id < b.mark.id ? -1 : 1));

// For each sector that has one, the farthest station that was heard direct within a filter.
export function farthest({ sector_degrees, reaches }, { since, port }) {
  const sectors = new Map();
  for (const reach of reaches) {
    if (time(reach.time) >= since && (!port || reach.port === port) && !(sectors.get(reach.bearing)?.distance_km > reach.distance_km)) {
      sectors.set(reach.bearing, { ...reach, end: reach.bearing + sector_degrees });
    }
  }
  return [...sectors.values()].sort((a, b) => a.bearing - b.bearing);
}
