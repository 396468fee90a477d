// The heard list.

import { byId, filterButton, h, show, table } from "./dom.js";
import { ago, compass, count, distance } from "./format.js";

const columns = [
  ["Station"], ["Port", "wide"], ["Last heard"], ["Packets", "number.wide"], ["Path"], ["Distance", "number"], ["Bearing", "number.wide"],
];

const path = ({ hops }) => (hops === 0 ? "direct" : `${hops} hop${hops > 1 ? "s" : ""}`);

export function showHeard(status, { total, stations }) {
  show(byId("heard-note"), total > stations.length ? `the latest ${count(stations.length)} of ${count(total)}` : "latest first");
  show(byId("heard"), stations.length === 0 ? h("p.empty", "No station has been heard yet.") : table(columns, stations.map((s) => [
    filterButton(s.call, h("b.code", s.call)),
    h("span.quiet", s.port),
    ago(s.last, status.time),
    count(s.count),
    h(s.hops === 0 ? "span.key.good" : "span.key.hollow", path(s)),
    s.distance_km !== null && distance(s.distance_km),
    s.bearing !== null && [`${Math.round(s.bearing) % 360}°`, h("span.point.quiet", compass(s.bearing))],
  ])));
}
