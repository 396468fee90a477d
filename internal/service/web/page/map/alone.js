// The stations that no other digipeater was heard to repeat.

import { byId, h, show } from "../dom.js";
import { compass, count, distance } from "../format.js";

const maxListed = 100;

export function showAlone(sightings) {
  const farthestFirst = sightings.toSorted((a, b) => (b.way?.km ?? -1) - (a.way?.km ?? -1));
  show(byId("alone-note"), sightings.length > 0 &&
    `${sightings.length > maxListed ? `the farthest ${maxListed} of ` : ""}${count(sightings.length)} station${sightings.length > 1 ? "s" : ""}`);
  show(byId("alone"), sightings.length === 0 ? h("li.quiet", "None within the map’s filters.") : farthestFirst.slice(0, maxListed).map(({ mark, way }) =>
    h("li", h("button.link", { type: "button", "data-mark": mark.id, title: "Show on the map" },
      h("b.code", mark.name), way && h("span.quiet", `${distance(way.km)} ${compass(way.bearing)}`)))));
}
